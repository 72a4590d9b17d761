import pytest

from tests.tables.reading import column_of, numbers

MEANINGS = {
    1000: [
        "1e3",
        "1 000",
        "1\u00a0000",
        "1\u2019000",
        "$1,000",
        "£1,000.00",
        "1.000,00 €",
        "CHF 1'000",
    ],
    1234567: ["1,234,567", "1.234.567", "1\u202f234\u202f567", "₹12,34,567", "1234567 zł"],
    1234.5: ["1.234,5", "1'234.5", "R$ 1.234,50", "USD 1,234.50", "1 234,5"],
    -30: ["(30)", "($30)", "$ (30.00)", "-$30", "$-30", "30-", "\u221230 €", "(30,00 €)", "(30) €"],
    0.071: ["7.1%", "7,1 %", "7,1E-2", "+.071", "７．１％"],
    -0.05: ["-5%", "(5%)"],
    1.5: ["3/2", "1 1/2", "1½", "36:00", "1 day, 12:00:00"],
    0.3125: ["7:30", "07:30:00", "0 days 07:30:00", "5/16"],
    0: ["$ -", "- €", "0%"],
    5: ["5.", "５"],
}
NO_NUMBERS = [
    *("nan", "inf", "1e999", "1_000", "0x1f", "1 2", "-", "1,23,4", "05.01.2026", "1.234.5"),
    *("3 kg", "yes", "$", "%", "$5%", "(5", "5)", "--5", "(-5)", "5-6", "$5k", "1/0", "2024/25"),
    *("01/03", "1/2/3", "7:75", "<5", "5²"),
]


@pytest.mark.parametrize("copies", [1, 70])
@pytest.mark.parametrize("value", MEANINGS)
def test_a_number_that_has_one_meaning(tmp_path, value, copies):
    for cell in MEANINGS[value]:
        assert numbers(column_of(tmp_path, [cell] * copies), 1) == [value] * copies, cell


def test_anything_else_is_explained(tmp_path):
    reasons = {"": "missing: 0", "#N/A": "spreadsheet error", "1,234": "ambiguous"}
    for cell, words in (dict.fromkeys(NO_NUMBERS, "not a number") | reasons).items():
        table = column_of(tmp_path, ["7", cell])
        assert numbers(table, 1) == [7, None], cell
        explanation = str(table.not_a_number(1, 1))
        assert "table.csv:3:2: column 'v'" in explanation
        assert cell in explanation
        assert words in explanation


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        (["5%", "7"], "'7', which is read as 7 among percentages"),
        (["$5", "€5"], "another unit"),
        (["7:30"], "0.3125 days"),
        (["5%", "0", "0.07"], None),
        (["$5", "7", "USD 9", "1/2"], None),
    ],
)
def test_a_unit_that_may_be_misunderstood_is_warned_of(tmp_path, cells, words):
    doubts = column_of(tmp_path, cells).doubts(1)
    assert [words in doubt.message for doubt in doubts] == [True] * bool(words)
