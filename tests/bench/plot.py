"""Line charts, side by side, as one SVG picture."""

import math
from collections.abc import Iterator, Mapping, Sequence
from html import escape

# Of Okabe and Ito's, which colour-blind readers can tell apart.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
PANEL_WIDTH, HEIGHT = 440, 300
LEFT, RIGHT, TOP, BOTTOM = 44, 130, 36, 44
LINE_HEIGHT = 14

Lines = Mapping[str, Sequence[float]]


def text(x: float, y: float, words: str, anchor: str = "middle", colour: str = "#333") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" fill="{colour}">{escape(words)}</text>'


def panel(title: str, x_name: str, ticks: Sequence[int], lines: Lines) -> Iterator[str]:
    """The ticks stand evenly apart, and the values' axis starts at 0."""
    largest = max(max(values) for values in lines.values())
    unit = 10 ** math.floor(math.log10(largest / 4))
    step = next(unit * factor for factor in (1, 2, 5, 10) if largest / (unit * factor) <= 7)
    steps = math.ceil(largest / step)
    right, bottom = PANEL_WIDTH - RIGHT, HEIGHT - BOTTOM
    xs = [LEFT + (right - LEFT) * index / (len(ticks) - 1) for index in range(len(ticks))]

    def y_of(value: float) -> float:
        return float(bottom - (bottom - TOP) * value / (steps * step))

    yield text(LEFT, TOP - 16, title, "start", "#000")
    for value in (step * index for index in range(steps + 1)):
        yield f'<path d="M{LEFT} {y_of(value):.1f}H{right}" stroke="#ddd"/>'
        yield text(LEFT - 8, y_of(value) + 4, f"{value:g}", "end")
    yield from (text(x, bottom + 18, str(tick)) for x, tick in zip(xs, ticks, strict=True))
    yield text((LEFT + right) / 2, bottom + 36, x_name)
    label_y = 0.0
    for name, values in sorted(lines.items(), key=lambda line: -line[1][-1]):
        colour = COLOURS[list(lines).index(name) % len(COLOURS)]
        points = " ".join(f"{x:.1f},{y_of(value):.1f}" for x, value in zip(xs, values, strict=True))
        yield f'<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="2"/>'
        label_y = max(y_of(values[-1]) + 4, label_y + LINE_HEIGHT)
        yield text(right + 8, label_y, name, "start", colour)


def picture(x_name: str, ticks: Sequence[int], panels: Mapping[str, Lines]) -> str:
    width = PANEL_WIDTH * len(panels)
    parts = [f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {HEIGHT}" width="{width}" '
             'font-family="sans-serif" font-size="12">', f'<rect width="{width}" height="{HEIGHT}" fill="#fff"/>']
    for index, (title, lines) in enumerate(panels.items()):
        parts += [f'<g transform="translate({index * PANEL_WIDTH})">', *panel(title, x_name, ticks, lines), "</g>"]
    return "\n".join([*parts, "</svg>", ""])
