"""Writes small workbooks, in each format that is read."""

import zipfile

import openpyxl
import pytest


def write_xlsx(path, rows, merged=(), percent=(), **other_sheets):
    """`percent` names the columns whose numbers are formatted as per cent."""
    workbook = openpyxl.Workbook()
    for row in rows:
        workbook.active.append(row)
    for cells in merged:
        workbook.active.merge_cells(cells)
    for cell in (cell for column in percent for cell in workbook.active[column]):
        cell.number_format = "0.00%"
    for name, own in other_sheets.items():
        sheet = workbook.create_sheet(name, 0)
        for row in own:
            sheet.append(row)
    workbook.save(path)
    return path


def write_xls(path, rows):
    pytest.importorskip("python_calamine")
    workbook = pytest.importorskip("xlwt").Workbook()
    sheet = workbook.add_sheet("data")
    for line, row in enumerate(rows):
        for column, value in enumerate(row):
            sheet.write(line, column, value)
    workbook.save(path)
    return path


def write_ods(path, rows, kind="float"):
    pytest.importorskip("python_calamine")

    def cell(value):
        if value is None:
            return "<table:table-cell/>"
        if isinstance(value, str):
            start = '<table:table-cell office:value-type="string">'
            return f"{start}<text:p>{value}</text:p></table:table-cell>"
        return f'<table:table-cell office:value-type="{kind}" office:value="{value}"/>'

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="data">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return path
