import io
import zipfile

import openpyxl

from tests.network.reading.support import arcs

LINKS = [["Roads"], [], [None, "From", "To", "Length"], [None, "007", 7, 1.234], [None, 7.0, "NA", "2,5"]]


def workbook(**sheets):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(data)
    return data.getvalue()


def test_the_sheet_of_links_is_found_among_others_with_its_names_as_text(folder):
    nodes = [["id", "name"], ["007", "Bond"], [7, "Seven"]]
    network = folder.read("a.xlsx", workbook(Notes=[["Read me"]], Links=LINKS, Nodes=nodes))
    assert arcs(network) == [("007", "7", 1.234), ("7", "NA", 2.5)]
    assert network.node_labels == ["Bond", "Seven", ""]


def test_two_sheets_of_links_need_the_users_choice(folder):
    data = workbook(Old=LINKS, New=[["from", "to", "km"], ["a", "b", 3]])
    assert "--sheet" in folder.refusal("a.xlsx", data)
    assert arcs(folder.read("a.xlsx", data, sheet="new")) == [("a", "b", 3)]
    assert "'Old', 'New'" in folder.refusal("a.xlsx", data, sheet="other")


def test_a_formula_that_was_never_calculated_is_refused_with_its_row(folder):
    assert "row 6" in folder.refusal("a.xlsx", workbook(Links=[*LINKS, [None, "a", "b", "=1+1"]]))


def test_a_workbook_cut_short_is_refused(folder):
    assert "readable workbook" in folder.refusal("a.xlsx", workbook(Links=LINKS)[:-100])


def test_entities_in_a_workbook_do_not_expand(folder):
    altered = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook(Links=LINKS))) as old, zipfile.ZipFile(altered, "w") as new:
        for name in old.namelist():
            declaration = b'<!DOCTYPE worksheet [<!ENTITY e "x">]><worksheet '
            new.writestr(name, old.read(name).replace(b"<worksheet ", declaration))
    assert "readable workbook" in folder.refusal("a.xlsx", altered.getvalue())
