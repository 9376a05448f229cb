"""Every format of workbook is measured before memory is spent on it."""

import io
import struct
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

from core.errors import InputError
from core.ingest import limits
from core.ingest.files.extents import check_extents
from tests.ingest.samples import FAULTS, HEADER, ends_of, read, zipped

HERE = Path(__file__).parent
TRIP = ["2024-05-13 07:45", "2024-05-13 07:58", "1", "2"]
TABLE = {
    (row, n): text
    for row, cells in enumerate([HEADER.split(","), TRIP], 1)
    for n, text in enumerate(cells, 1)
}


def xlsx(cells):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for (row, column), text in cells.items():
        book.active.cell(row, column, text)
    book.active.cell(1_000_000, 9_000).number_format = "0.00"  # formatted but empty, which costs nothing
    book.save(content)
    return content.getvalue()


def ods(cells):
    def gap(tag, unit, size):
        return f'<table:table-{tag} table:number-{unit}-repeated="{size}"></table:table-{tag}>' * (size > 0)

    xml, last_row = "", 0
    for row in sorted({row for row, _ in cells}):
        xml, last_row, last = xml + gap("row", "rows", row - last_row - 1) + "<table:table-row>", row, 0
        for column in sorted(column for own, column in cells if own == row):
            xml += gap("cell", "columns", column - last - 1)
            xml += f'<table:table-cell office:value-type="string"><text:p>{cells[row, column]}</text:p>'
            xml, last = xml + "</table:table-cell>", column
        xml += gap("cell", "columns", 16_384 - last) + "</table:table-row>"
    xml += gap("row", "rows", 1_048_576 - last_row)  # as LibreOffice pads a sheet
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": f'<office:document-content><table:table table:name="s">{xml}</table:table>'
            "</office:document-content>",
        }
    )


def xlsb(cells):
    def record(kind, body=b""):
        return bytes([kind] if kind < 128 else [kind & 127 | 128, kind >> 7]) + bytes([len(body)]) + body

    def wide(text):
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    sheet = record(0x81) + record(0x94, bytes(16)) + record(0x91)
    for (row, column), text in sorted(cells.items()):
        sheet += record(0, struct.pack("<I", row - 1) + bytes(13))
        sheet += record(6, struct.pack("<II", column - 1, 0) + wide(text))
    book = record(0x9C, bytes(8) + wide("r") + wide("s")) + record(0x90) + record(0x84)
    link = '<Relationship Id="r" Type="worksheet" Target="worksheets/sheet1.bin"/>'
    return zipped(
        {
            "_rels/.rels": '<Relationships><Relationship Id="a" Target="xl/workbook.bin" Type="http://schemas.'
            'openxmlformats.org/officeDocument/2006/relationships/officeDocument"/></Relationships>',
            "xl/workbook.bin": book,
            "xl/_rels/workbook.bin.rels": f"<Relationships>{link}</Relationships>",
            "xl/worksheets/sheet1.bin": sheet + record(0x92) + record(0x82),
        }
    )


def xls(cells):
    """Both were written with xlwt. The second has a stray cell in the format's last corner."""
    return (HERE / "workbooks" / ("plain.xls" if cells == TABLE else "stray_cell.xls")).read_bytes()


def bare_xlsx(rows, strings=""):
    return zipped(
        {"a": f"<x:worksheet><x:sheetData>{rows}</x:sheetData></x:worksheet>", "b": f"<sst>{strings}</sst>"}
    )


@pytest.mark.parametrize("write", [xlsx, ods, xlsb, xls])
def test_a_table_is_read_and_a_stray_cell_far_from_it_is_named(write):
    assert ends_of(read(write(TABLE))) == [("1", "2")]
    with pytest.raises(InputError, match="row 65,536 and column 256, but is nearly empty"):
        read(write(TABLE | {(65_536, 256): "note"}))


def test_lines_are_the_sheets_rows():
    moved = {(row + 4, column + 2): text for (row, column), text in TABLE.items()}
    backwards = {(9, column + 2): TRIP[n] for column, n in enumerate([1, 0, 2, 3], 1)}
    assert read(xlsx(moved | backwards)).report.set_aside[0].examples == ["trips1.csv, line 9"]


@pytest.mark.parametrize("last", ['<x:c r="AA{}">', "<x:c s='1' r='aa{}'>", "<x:c>"])
def test_column_aa_is_the_27th(monkeypatch, last):
    row = "<x:row>" + "<x:c><x:v>1</x:v></x:c>" * 26 + last + "<x:v>1</x:v></x:c></x:row>"
    content = bare_xlsx("".join(row.format(n) for n in range(1, 11)))
    monkeypatch.setattr(limits, "MAX_WORKBOOK_CELLS", 270)
    check_extents("x", content)
    monkeypatch.setattr(limits, "MAX_WORKBOOK_CELLS", 269)
    with pytest.raises(InputError, match="more than 269 cells"):
        check_extents("x", content)


def test_a_shared_text_counts_each_time_it_is_used(monkeypatch):
    monkeypatch.setattr(limits, "MAX_DOCUMENT_BYTES", 999)
    cells = '<x:row><x:c t="s"><x:v>1</x:v></x:c></x:row>' * 10
    with pytest.raises(InputError, match="more than 999 letters"):
        check_extents("x", bare_xlsx(cells, f"<si><t>a</t></si><si><t>{'b' * 100}</t></si>"))


CAPPED = """
import resource, sys
from core.errors import InputError
from core.ingest import Source, read_dataset

in_use = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (in_use + 200_000_000,) * 2)
for path in sys.argv[1:]:
    try:
        read_dataset([Source.from_path(path)], None)
    except InputError as error:
        print(error)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="caps memory as Linux does")
def test_sparse_workbooks_are_refused_within_200_megabytes(tmp_path):
    paths = [FAULTS / "sparse-workbook/trips.ods"]
    for write in (xlsx, xlsb, xls):
        paths.append(tmp_path / write.__name__)
        paths[-1].write_bytes(write(TABLE | {(1_048_576, 16_384): "note"}))
    done = subprocess.run(
        [sys.executable, "-c", CAPPED, *paths], cwd=HERE.parents[1], capture_output=True, text=True
    )
    assert (done.returncode, done.stdout.count("nearly empty")) == (0, 4), done.stderr
