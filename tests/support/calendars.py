"""Dates as they are written in several calendars."""


def japanese(date):
    starts = {"2019-05-01": ("令和", "R", 5), "1989-01-08": ("平成", "H", 4), "1926-12-25": ("昭和", "S", 3)}
    start = next(start for start in starts if str(date) >= start)
    return (*starts[start], date.year - int(start[:4]) + 1)


# With the answers that the writer would give, if asked.
FORMS = {
    "民國{roc}年{m}月{d}日": {},
    "{roc}/{m:02}/{d:02}": {"era": "roc"},
    "{roc:03}{m:02}{d:02}": {"era": "roc"},
    "{roc}{m:02}{d:02}": {"era": "roc"},
    "{era}{n}年{m}月{d}日": {},
    "{initial}{n}.{m}.{d}": {},
    "{initial}{n:02}{m:02}{d:02}": {},
    "{digit}{n:02}{m:02}{d:02}": {},
    "{y}年{m}月{d}日": {},
    "{yy:02}年{m}月{d}日": {"era": "western"},
    "{yy:02}/{m:02}/{d:02}": {"era": "western", "date_order": "ymd"},
    "{yy:02}{m:02}{d:02}": {"era": "western", "date_order": "ymd"},
    "{d:02}.{m:02}.{yy:02}": {"date_order": "dmy"},
    "{m}/{d}/{yy:02}": {"date_order": "mdy"},
}


def in_form(date, form):
    era, initial, digit, n = japanese(date)
    parts = {"y": date.year, "yy": date.year % 100, "roc": date.year - 1911, "m": date.month, "d": date.day}
    return form.format(era=era, initial=initial, digit=digit, n=n, **parts)
