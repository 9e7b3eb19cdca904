"""A page of the manual: the figures that it states, and what its examples gave."""

import re
from decimal import Decimal

WORDS = "zero one two three four five six seven eight nine ten eleven twelve".split()  # noqa: SIM905
FIGURE = rf"(?<![\w.])(-?\d+(?:,\d{{3}})*(?:\.\d+)?(?:e-?\d+)?|{'|'.join(WORDS)})"


def number(figure):
    return Decimal(WORDS.index(figure) if figure in WORDS else figure.replace(",", ""))


def assert_rounds_to(value, figure, where):
    stated = number(figure)
    last_digit = 10.0 ** stated.as_tuple().exponent
    assert abs(value - float(stated)) <= last_digit / 2, f"{where}: {figure} should be {value:.9g}"


class Page:
    def __init__(self, path, cli=None):
        self.path, self.text = path, path.read_text("utf-8")
        self.cli = cli  # for a result that no example gives
        self.names = {}  # the variables of its Python examples
        self.outputs = {}  # what each command printed

    def figures(self, quote):
        """The text at each {} of a quote, which must be on the page just once."""
        pattern = FIGURE.join(map(re.escape, quote.split("{}")))
        found = list(re.finditer(pattern, " ".join(self.text.split())))
        assert len(found) == 1, f"the page says {quote!r} {len(found)} times"
        return found[0].groups()

    def reads(self, quote):
        return [float(number(figure)) for figure in self.figures(quote)]

    def says(self, quote, *values):
        for figure, value in zip(self.figures(quote), values, strict=True):
            assert_rounds_to(value, figure, quote)

    def rows(self, heading):
        """The cells under the one header that begins with `heading`."""
        (body,) = re.findall(rf"^\| {re.escape(heading)}.*\n.*\n((?:\|.*\n)+)", self.text, re.M)
        return [line.strip("| ").split(" | ") for line in body.splitlines()]

    def tabulates(self, heading, results):
        """Each row's figures are `results` of its first one."""
        for row in self.rows(heading):
            given, *figures = (re.match(FIGURE, cell)[0] for cell in row)
            for figure, value in zip(figures, results(float(given)), strict=True):
                assert_rounds_to(value, figure, f"{heading} = {given}")

    def printed(self, part):
        """The output of the one command that has `part` in it."""
        (output,) = [output for command, output in self.outputs.items() if part in command]
        return output
