"""A cactus plot as SVG: how many files each solver solves within a time."""
import math
from html import escape

from .report import solver_names
from .results import Result

WIDTH, HEIGHT, MARGIN = 640, 400, 56
SHORTEST = 0.01
COLOURS = ("#1b7837", "#2166ac", "#b2182b", "#762a83", "#e08214", "#4d4d4d")


def plot(results: list[Result]) -> str:
    files = len({result.file for result in results})
    limit = max(10 * SHORTEST, *(result.limit for result in results))

    def x(seconds: float) -> float:
        share = math.log(max(seconds, SHORTEST) / SHORTEST) / math.log(limit / SHORTEST)
        return round(MARGIN + share * (WIDTH - 2 * MARGIN), 1)

    def y(count: int) -> float:
        return round(HEIGHT - MARGIN - count / files * (HEIGHT - 2 * MARGIN), 1)

    def label(left: float, top: float, words: str, style: str = 'text-anchor="middle"') -> str:
        return f'<text x="{left}" y="{top}" {style}>{escape(words)}</text>'

    parts = [f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" '
             'font-family="sans-serif" font-size="13">',
             f'<rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>',
             label(WIDTH / 2, HEIGHT - 14, "CPU seconds for one file"),
             label(WIDTH / 2, 30, "Files solved: " + ", ".join(sorted({r.logic for r in results})))]
    for power in range(-2, math.floor(math.log10(limit)) + 1):
        parts.append(f'<path d="M{x(10 ** power)} {y(0)}V{y(files)}" stroke="#ddd"/>')
        parts.append(label(x(10 ** power), y(0) + 18, f"{10 ** power:g}"))
    for count in sorted({files * step // 5 for step in range(6)}):
        parts.append(f'<path d="M{x(0)} {y(count)}H{x(limit)}" stroke="#ddd"/>')
        parts.append(label(MARGIN - 8, y(count) + 4, str(count), 'text-anchor="end"'))
    for number, name in enumerate(solver_names(results)):
        colour = COLOURS[number % len(COLOURS)]
        times = sorted(r.seconds for r in results if r.solver == name and r.solved)
        steps = "".join(f"H{x(seconds)}V{y(count)}" for count, seconds in enumerate(times, 1))
        parts.append(f'<path d="M{x(0)} {y(0)}{steps}H{x(limit)}" fill="none" '
                     f'stroke="{colour}" stroke-width="2"/>')
        parts.append(label(x(limit) - 8, y(0) - 12 - 18 * number, f"{name}: {len(times)}",
                           f'text-anchor="end" fill="{colour}"'))
    return "\n".join([*parts, "</svg>\n"])
