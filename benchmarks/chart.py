"""The headline figures as a bar chart."""

from collections.abc import Mapping
from html import escape

from .harness import Timing

_LABEL, _BARS, _ROW = 230, 420, 22
_FONT = 'font-family="sans-serif" font-size="13"'


def draw(races: Mapping[str, Mapping[str, Timing]], rows: int) -> str:
    longest = max(timing.seconds for race in races.values() for timing in race.values())
    title = f"Seconds for {rows:,} RETROPOC rows (shorter is better)"
    shapes, y = [f'<text x="12" y="24" font-weight="bold">{title}</text>'], 30
    for job, race in races.items():
        y += _ROW + 6
        shapes.append(f'<text x="12" y="{y}" font-weight="bold">{escape(job)}</text>')
        for name, timing in race.items():
            y += _ROW
            width = timing.seconds / longest * _BARS
            fill = 'fill="#0b6bcb"' if name.startswith("flowcodec") else 'fill="#9aa4b1"'
            shapes += [
                f'<text x="24" y="{y}">{escape(name.replace("`", ""))}</text>',
                f'<rect x="{_LABEL}" y="{y - 13}" width="{width:.1f}" height="16" {fill}/>',
                f'<text x="{_LABEL + width + 6:.1f}" y="{y}">{timing.seconds:.2f}</text>',
            ]
    size = f'width="{_LABEL + _BARS + 60}" height="{y + 16}"'
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" {size} {_FONT}>',
            f'<title>{title}</title><rect {size} fill="white"/>',
            *shapes,
            "</svg>\n",
        ]
    )
