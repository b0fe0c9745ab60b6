"""The ticks of an exported axis, written as the page writes numbers and dates."""

import datetime
import math

from matplotlib.dates import AutoDateLocator, date2num, num2date
from matplotlib.ticker import MaxNLocator

from ..charts.chart import Axis
from ..text import date, number


def ticks_of(axis: Axis, limits: tuple[float, float], most: int) -> dict[float, str]:
    low, high = sorted(limits)
    if axis.categories is not None:
        return {float(place): name for place, name in enumerate(axis.categories)}
    if (calendar := axis.calendar) and (high - low) * calendar.unit.days >= 3:
        start = datetime.datetime.combine(calendar.start, datetime.time(), datetime.UTC)
        ends = [start + datetime.timedelta(float(calendar.days_at(time))) for time in (low, high)]
        moments = AutoDateLocator(minticks=2, maxticks=max(most, 5)).tick_values(*ends)
        dates = {float(calendar.times_at(it - date2num(start))): date(num2date(it).date()) for it in moments}
        inside = [(day, text) for day, text in dates.items() if low <= day <= high]
        return dict(inside[:: math.ceil(len(inside) / max(most, 1)) or 1])
    if axis.log and high > 30 * low:
        powers = range(math.ceil(math.log10(low) - 1e-9), math.floor(math.log10(high) + 1e-9) + 1)
        values = [10.0**power for power in powers[:: math.ceil(len(powers) / max(most, 2))]]
    else:
        values = list(MaxNLocator(max(most, 2), steps=[1, 2, 5, 10]).tick_values(low, high))
    slack = 1e-9 * (high - low) * (not axis.log)
    return {
        value: number(100 * value, 4) + "%" if axis.percent else number(0 if abs(value) < slack else value, 4)
        for value in values
        if low * (1 - 1e-9) - slack <= value <= high * (1 + 1e-9) + slack
    }
