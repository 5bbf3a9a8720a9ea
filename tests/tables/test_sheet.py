from sleepqc.tables.sheet import UNCLOSED, sheets_in


def sheet_of(text):
    return next(sheet for sheet in sheets_in(text) if sheet.keys[0] == "id")


def rows(lines):
    return [(line.number, *line.cells) for line in lines]


def test_rows_keep_their_line_numbers_past_titles_gaps_and_line_breaks():
    sheet = sheet_of('Study 1\n\nID;"Bed\ntime"\nP01;"late,\nvery"\n;\nP02; 23:00 ;;\n')
    assert sheet.names == ["ID", "Bed time"]
    assert rows(sheet.body) == [(5, "P01", "late,\nvery"), (8, "P02", "23:00")]


def test_the_header_of_a_file_that_was_pasted_on_is_no_row():
    assert rows(sheet_of("id,mood\nP01,1\n\ufeffid,mood\nP02,mood").body) == [(2, "P01", "1"), (4, "P02", "mood")]


def test_a_cell_is_given_as_a_value_or_as_written():
    (line,) = sheet_of("id,note\n'007,none\n").body
    assert [line[0], line[1], line[2], line[None]] == ["007", "", "", ""]
    assert [line.text(0), line.text(1), line.text(2)] == ["'007", "none", ""]


def test_only_a_last_column_of_remarks_may_hold_a_delimiter():
    assert "more values" in sheet_of("id,mood\nP01,2,5\n").body[0].fault
    assert not sheet_of("id,notes\nP01,ill, tired\n").body[0].fault


def test_an_unclosed_quotation_ends_the_body_but_the_lines_go_on():
    sheet = sheet_of('id,note\nP01,fine\nP02,"so\nP03,good')
    assert [(line.number, line.cells, line.fault) for line in sheet.body[1:]] == [(3, [], UNCLOSED)]
    assert rows(sheet.lines()) == [(2, "P01", "fine"), (3, "P02", "so"), (4, "P03", "good")]


def test_a_stray_quotation_mark_does_not_swallow_rows_in_silence():
    sheet = sheet_of('id,note\nP01,"two\nlines, typed" \nP02,"so\nP03,good\nP04,"ill, tired"\n')
    assert [(line.number, line.fault) for line in sheet.body] == [(2, ""), (4, UNCLOSED)]
    assert [line[0] for line in sheet.lines()] == ["P01", "P02", "P03", "P04"]
