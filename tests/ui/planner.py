"""The real pages, without a browser."""

import html
import re
from pathlib import Path

from streamlit.testing.v1 import AppTest

from core.settings.text import from_text
from tests.city import rows_of
from ui.shell.pages import PAGES


def plain(markup):
    return " ".join(html.unescape(re.sub(r"<style>.*?</style>|<[^>]+>", " ", markup, flags=re.S)).split())


class Planner:
    def __init__(self, downloads, query):
        self.app = AppTest.from_file(Path(__file__).parents[2] / "app.py", default_timeout=120)
        self.downloads = downloads
        self.app.query_params.update({"scenarios": "100"} | query)
        self.app.run()

    def visit(self, page):
        self.app.switch_page(PAGES[page]).run()
        return self

    def open(self, *sections):
        """For one run: AppTest forgets which folds are open."""
        for section in sections:
            self.app.session_state[f"section-{section}"] = True
        self.app.run()
        return self

    def view(self, name):
        next(pills for pills in self.app.pills if name in pills.options).set_value(name).run()
        return self

    def move(self, label, value):
        next(slider for slider in self.app.slider if slider.label.startswith(label)).set_value(value).run()
        return self

    def change(self, **texts):
        tab = self.app.session_state["tab"]
        tab.settings = from_text(texts, tab.settings)
        self.app.run()

    def load(self, dataset):
        self.app.session_state["tab"].browser.work.use(dataset)
        self.app.run()

    @property
    def text(self):
        assert not self.app.exception
        return plain(" ".join(element.proto.body for element in self.app.get("html")))

    @property
    def scorecard(self):
        """Label → the figures in its row of the Plan page's table."""
        markup = "".join(element.proto.body for element in self.app.get("html"))
        rows = re.findall(r'<th scope="row".*?>(.*?)</th>(.*?)</tr>', markup)
        return {label: re.findall("<td.*?>(.*?)</td>", cells) for label, cells in rows}

    @property
    def figures(self):
        """On the Plan page, those of the plan in use."""
        markup = "".join(element.proto.body for element in self.app.get("html"))
        in_use = re.findall(
            r'<th scope="row">([^<]*)</th>(?:<td class="">[^<]*</td>)*<td class="dp-in-use">([^<]*)', markup
        )
        return dict(in_use) | {metric.label: metric.value for metric in self.app.metric}

    def file(self, label):
        return self.downloads[label]()

    def bikes(self, label="Download the plan (CSV)"):
        return [int(row["bikes"]) for row in rows_of(self.file(label))]

    def button(self, start):
        return next((button for button in self.app.button if button.label.startswith(start)), None)
