"""Workbooks for tests: by openpyxl, and part by part for what it cannot write."""

import io
import zipfile

import openpyxl
from openpyxl.utils.datetime import CALENDAR_MAC_1904

RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def by_openpyxl(sheets, from_1904=False, iso_dates=False, hidden=()):
    """`sheets` maps each name to its rows."""
    book = openpyxl.Workbook(iso_dates=iso_dates)
    book.remove(book.active)
    if from_1904:
        book.epoch = CALENDAR_MAC_1904
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            sheet.append(row)
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def zipped(parts, compression=zipfile.ZIP_DEFLATED):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", compression) as archive:
        for name, contents in parts.items():
            archive.writestr(name, contents)
    return out.getvalue()


def links(targets):
    items = (
        f'<Relationship Id="{kind}" Type="{RELATIONS}/{kind}" Target="{target}"/>'
        for kind, target in targets.items()
    )
    return f"<Relationships>{''.join(items)}</Relationships>"


def parts_of(rows, strings="", formats=(), prologue=""):
    """Style 0 is plain, and style n has the nth of `formats`: a code, or a built-in number."""
    codes = "".join(
        f"<numFmt numFmtId='{200 + n}' formatCode='{code}'/>" for n, code in enumerate(formats)
    )
    styles = "".join(
        f'<xf numFmtId="{code if isinstance(code, int) else 200 + n}"/>'
        for n, code in enumerate(formats)
    )
    return {
        "_rels/.rels": links({"officeDocument": "xl/book.xml"}),
        "xl/_rels/book.xml.rels": links(
            {"worksheet": "/xl/a/sheet.xml", "sharedStrings": "../text.xml", "styles": "styles.xml"}
        ),
        "xl/book.xml": f'<x:workbook xmlns:x="x" xmlns:r="{RELATIONS}"><x:sheets>'
        '<x:sheet name="Data" r:id="worksheet"/></x:sheets></x:workbook>',
        "xl/styles.xml": f"<styleSheet><numFmts>{codes}</numFmts><cellStyleXfs><xf/></cellStyleXfs>"
        f"<cellXfs><xf/>{styles}</cellXfs></styleSheet>",
        "text.xml": f"<sst>{strings}</sst>",
        "xl/a/sheet.xml": f"{prologue}<worksheet><sheetData>{rows}</sheetData></worksheet>",
    }


def row_of(*cells):
    """Each is a cell's XML, or text."""
    inline = '<c t="inlineStr"><is><t>{}</t></is></c>'
    return f"<row>{''.join(c if c.startswith('<') else inline.format(c) for c in cells)}</row>"


def number(value, style=0):
    return f'<c s="{style}"><v>{value}</v></c>'
