"""Answers that share no code with tcp_core."""

import math
from decimal import Decimal, localcontext
from itertools import pairwise

import numpy as np
from scipy.integrate import solve_ivp


def birth_death_log_tcp(birth, death, t, cells):
    """Kendall's closed form for one cell type, in 120 digits."""
    with localcontext(prec=120):
        b, d, t = Decimal(birth), Decimal(death), Decimal(t)
        if b == d:
            return float(int(cells) * (b * t / (1 + b * t)).ln())
        decay = (-abs(b - d) * t).exp()
        extinct = d * (1 - decay) / (d - b * decay if d > b else b - d * decay)
        return float(int(cells) * extinct.ln())


def precise_log_extinction(model, times, order=12):
    """(log a, log q) at increasing times, by extrapolated implicit Euler in 90 digits."""
    with localcontext(prec=90):
        mu, gamma, f, death_a, death_q = (Decimal(value) for value in vars(model).values())

        def euler(y, step, count):
            slope = 2 * mu * (1 - f * y[0] - (1 - f) * y[1])
            k = step / count
            a, b = 1 - k * (slope * f - mu - death_a), -k * slope * (1 - f)
            c, d = -k * gamma, 1 + k * (gamma + death_q)
            for _ in range(count):
                m = f * y[0] + (1 - f) * y[1]
                p = mu * m * (2 - m) - (mu + death_a) * y[0]
                q = gamma * y[0] - (gamma + death_q) * y[1]
                y = y + np.array([d * p - b * q, a * q - c * p]) * k / (a * d - b * c)
            return y

        y, now, step, logs = np.array([Decimal(1)] * 2), Decimal(0), Decimal(times[0]) / 1000, []
        for end in map(Decimal, times):
            while now < end and max(y) > 1e-45:
                trial, row = min(step, end - now), []
                for count in range(1, order + 1):
                    previous, row = row, [euler(y, trial, count)]
                    for j, older in enumerate(previous, 1):
                        row.append(row[-1] + (row[-1] - older) * (count - j) / j)
                size = np.minimum(
                    abs(row[-1]) + Decimal("1e-45"), abs(1 - row[-1]) + Decimal("1e-70")
                )
                error = float(max(abs(row[-1] - row[-2]) / size)) + 1e-99
                if error < 1e-14:
                    y, now = row[-1], end if trial == end - now else now + trial
                step = trial * Decimal(min(4, max(0.1, 0.8 * (1e-14 / error) ** (1 / order))))
            logs.append([float((1 - v).ln()) if 1 - v > 1e-65 else -math.inf for v in y])
    return np.array(logs)


def plain_log_tcp(model, t, cells, rates=lambda t: (0, 0), breaks=(), kills=None):
    """One backward solve in y. `kills` maps a time to the two surviving fractions."""
    kills = kills or {}

    def slope(time, y, low, high):
        extra_a, extra_q = rates(min(max(time, np.nextafter(low, high)), np.nextafter(high, low)))
        m = model.f * y[0] + (1 - model.f) * y[1]
        return [
            (model.mu + model.death_a + extra_a) * y[0] - model.mu * m * (2 - m),
            (model.gamma + model.death_q + extra_q) * y[1] - model.gamma * y[0],
        ]

    y = np.ones(2) * kills.get(t, 1)
    edges = sorted({0, t, *(b for b in [*breaks, *kills] if b < t)}, reverse=True)
    for high, low in pairwise(edges):
        solved = solve_ivp(
            slope, (high, low), y, "DOP853", args=(low, high), rtol=1e-13, atol=1e-40
        )
        y = solved.y[:, -1] * kills.get(low, 1)
    return np.log1p(-y) @ cells
