from dockplan.cli.main import main

raise SystemExit(main())
