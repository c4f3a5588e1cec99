"""What spans lines in an experiment file is read, or the cure is named."""

import pytest

MODEL = 'model = "host-parasitoid"\n'
RANGE = "[sweep]\nhost.r = {\n from = 0.5, # {low\n to = 2.0,\n count = 4,\n}\n"
ONE_LINE = "[sweep]\nhost.r = { from = 0.5, to = 2.0, count = 4 }\n"


@pytest.fixture
def check(cli, tmp_path):
    def run(text, *flags, code=0):
        (tmp_path / "study.toml").write_bytes((MODEL + text).encode())
        return cli("check", "study.toml", *flags, code=code)

    return run


@pytest.mark.parametrize(
    "text",
    [
        RANGE,
        RANGE.replace("\n", "\r\n"),
        "[sweep]\nhost.r = { from = 0.5, to = 2.0, count = 4, }",
        "sweep = {\n host = {\n r = { from = 0.5,\n to = 2.0, count = 4 },\n },\n}",
    ],
)
def test_braces_may_span_lines(check, text):
    assert check(text, "--print").stdout == check(ONE_LINE, "--print").stdout


@pytest.mark.parametrize(
    ("text", "line", "cure"),
    [
        (RANGE + "host.Q = [1]", 8, 'unknown key "host.Q"'),
        (RANGE.replace("2.0,", "2.0"), 3, "commas between"),
        (RANGE.replace("}", ""), 3, "a closing }"),
        ("host.r =\n 0.5", 2, "keep it on one line"),
        ("host.r\n = 0.5", 2, "keep it on one line"),
        ('host.growth = "beverton-\nholt"', 2, "keep it on one line"),
        ("[host\n]", 2, "keep it on one line"),
    ],
)
def test_a_fault_keeps_its_line_and_has_a_cure(check, text, line, cure):
    message = check(text, code=2).stderr
    assert f"study.toml:{line}: " in message
    assert cure in message
