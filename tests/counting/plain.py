"""Four-point rainflow as a textbook has it: the oracle of the fast kernels."""

from itertools import pairwise


def turning_points(series):
    points = []
    for position, value in enumerate(series):
        if points and value == points[-1][1]:
            continue
        if len(points) >= 2 and (value > points[-1][1]) == (points[-1][1] > points[-2][1]):
            points.pop()
        points.append((position, value))
    return points


def plain_cycles(series):
    """Rows of (depth, mean, count, start, end), with the residue as half cycles."""
    stack, pairs = [], []
    for point in turning_points(series):
        stack.append(point)
        while len(stack) >= 4:
            a, b, c, d = (value for _, value in stack[-4:])
            if min(a, d) > min(b, c) or max(a, d) < max(b, c):
                break
            pairs.append((stack[-3], stack[-2], 1.0))
            del stack[-3:-1]
    pairs += [(first, second, 0.5) for first, second in pairwise(stack)]
    return [(abs(b - c), (b + c) / 2, count, i, j) for (i, b), (j, c), count in pairs]
