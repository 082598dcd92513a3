"""One misuse of a width, a spelling, a list, a total or a variant is one problem that names it."""

import pytest

from flowcodec_gen import SpecError, load

SPEC = """flow T version "1" {{ {settings} layout {{ R 1..* E 1 }} }}
record R {{ K M T 1 = "r"
 {fields} }}
record E {{ K M T 1 = "e"
 {trailer} }}
{more}"""


def misuse(words, fields="X M N 3", settings="", trailer="Y M N 3", more=""):
    spec = SPEC.format(settings=settings, fields=fields, trailer=trailer, more=more)
    return pytest.param(spec, words, id=words)


MISUSES = [
    misuse("R has 3 characters, not 4; end it with `reserved 1`", "X M N 2", "fixed 4"),
    misuse("this is 4 characters, and X has 3", "X M T 3 at 2..5", "fixed"),
    misuse("makes it start at 2, not at 3", "X M T 3 at 3..5  Z M T 1 at 6", "fixed"),
    misuse("`fixed` has no `quote`", settings="fixed quote text"),
    misuse("every line needs one length", settings="fixed newline none"),
    misuse("a filler needs the length of a line", settings='block 10 fill "9"'),
    misuse("a fill is one ASCII character", settings='fixed 4 block 10 fill "99"'),
    misuse("must be LF, CRLF or none", settings="newline CR"),
    misuse('"Latin-1" or "Windows-1252"', settings='encoding "EBCDIC"'),
    misuse("only to a flow that has quotes", "X M T 3 quoted", "quote never"),
    misuse("in a flow that is `fixed`", "X M T 3 right"),
    misuse("with zeros on its left", 'X M N 3 left fill "0"', "fixed"),
    misuse("the marker is longer than X", 'X M T 3 none "NULL"', "fixed"),
    misuse("only to a number with DEC", "X M N 3 implied"),
    misuse("only to a number that is `signed`", "X M N 3 trailing"),
    misuse("Z is no number", "X M T 1 sign of Z  Z M T 3"),
    misuse("the signs must differ", 'X M T 1 sign of Z as "C" "C"  Z M N 3'),
    misuse("Z is mandatory, so it cannot be absent", "X O T 1 may be absent  Z M T 1"),
    misuse("only single values before it", "X M N 1 times Z  Z M N 1"),
    misuse("no later list may vary", "X M N 1 times 1..*  Z M N 1 times 1..3"),
    misuse("cannot go with `times 2`", "X M N 1 times 2 key"),
    misuse("X is a list", "X M N 1 times 2 require X > 1"),
    misuse("from itself: X from Z from X", "X M N 3 = Z  Z M N 3 = X"),
    misuse("a check digit is never worked out afresh", "X M N 3 = luhn(Z)  Z M N 3"),
    misuse("X and Z are of different types", "X M D 8 = Z  Z M N 3"),
    misuse("divided by 0", "X M N 3 = Z / 0  Z M N 3"),
    misuse("number(…) gives the number", "X M N 3 = Z + 1  Z M T 3"),
    misuse("did you mean sum?", trailer="Y M N 3 = summ(R.X)"),
    misuse("R cannot see E", "X M N 3 = E.Y"),
    misuse("X is no number", "X M T 3", trailer="Y M N 3 = sum(R.X)"),
    misuse("as sum(R.X)", trailer="Y M N 3 = sum(X)"),
    misuse("X has only 3 characters", 'X M N 3 require X[2..4] = "1"'),
    misuse("did you mean Money?", "X M Mony", more="type Money N 3 2"),
    misuse("two digits do not tell the century", 'X M D 6 as "DDMMYY"'),
    misuse("from 1,000 to 9,900", 'X M D 6 as "DDMMYY" from 70'),
    misuse('LNG is 8, but "DDMMYY" has 6', 'X M D 8 as "DDMMYY" from 1970'),
    misuse("DOM", 'X M D 4 as "hhmm"'),
    misuse("and so needs quotes", 'X M D 10 as "DD/MM/YYYY"', 'quote never separator "/"'),
    misuse("a `when` may tell them apart", more="record V is R { X M N 2 at 2 }"),
    misuse(
        "V, a variant of R, has no X",
        trailer="Y M N 5 = sum(R.X)",
        more="record V is R when Z = 1 { Z M N 3 at 2 }",
    ),
]


@pytest.mark.parametrize(("spec", "words"), MISUSES)
def test_a_misuse_is_named(tmp_path, spec, words):
    (tmp_path / "t.flow").write_text(spec, "utf-8")
    with pytest.raises(SpecError) as raised:
        load(tmp_path / "t.flow")
    (problem,) = raised.value.problems
    assert words in problem.message
