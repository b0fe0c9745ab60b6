"""The words of dates and headings in the main European languages, without accents and in lower case.

They read most files at once. languages.py has the month names of every other language, which take a second to load.
"""

import re
import unicodedata

_MONTHS = (
    "january januar janner janvier enero gennaio janeiro januari styczen stycznia tammikuuta leden ledna январь января",
    "february februar fevrier febrero febbraio fevereiro februari luty lutego helmikuuta unor unora февраль февраля",
    "march marz maerz mrz mars marzo marco maart mrt marts marzec marca maaliskuuta brezen brezna март марта",
    "april avril abril aprile kwiecien kwietnia huhtikuuta duben dubna апрель апреля",
    "may mai mayo maggio maio mei maj maja toukokuuta kveten kvetna маи мая",
    "june juni juin junio giugno junho czerwiec czerwca kesakuuta cerven cervna июнь июня",
    "july juli juillet julio luglio julho lipiec lipca heinakuuta cervenec cervence июль июля",
    "august aout agosto augustus augusti sierpien sierpnia elokuuta srpen srpna август августа",
    "september septembre septiembre setiembre settembre setembro wrzesien wrzesnia syyskuuta zari сентябрь сентября",
    "october oktober octobre octubre ottobre outubro pazdziernik pazdziernika lokakuuta rijen rijna октябрь октября",
    "november novembre noviembre novembro listopad listopada marraskuuta listopadu ноябрь ноября",
    "december dezember decembre diciembre dicembre dezembro desember grudzien grudnia joulukuuta prosinec prosince декабрь декабря",
)
_MONTHS_IN_TURN = (
    "ianuarie februarie martie aprilie mai iunie iulie august septembrie octombrie noiembrie decembrie",
    "januar februar marcius aprilis majus junius julius augusztus szeptember oktober november december",
    "ocak subat mart nisan mayis haziran temmuz agustos eylul ekim kasim aralik",
    "ιανουαριου φεβρουαριου μαρτιου απριλιου μαιου ιουνιου ιουλιου αυγουστου σεπτεμβριου οκτωβριου νοεμβριου δεκεμβριου",
)
_OTHER_IN_CROATIAN = ("lip", "srp", "lis", "list", "listopad", "listopada")
"""These are left to languages.py, which goes by the other dates of the file."""
_BESIDE_A_DATE = (
    "monday tuesday wednesday thursday friday saturday sunday montag dienstag mittwoch donnerstag freitag samstag "
    "sonntag lundi mardi mercredi jeudi vendredi samedi dimanche lunes martes miercoles jueves viernes sabado domingo "
    "lunedi martedi mercoledi giovedi venerdi sabato domenica segunda terca quarta quinta sexta feira maandag dinsdag "
    "woensdag donderdag vrijdag zaterdag zondag mandag tisdag tirsdag onsdag torsdag fredag lordag sondag "
    "of the del den der le st nd rd th er o r г года week commencing beginning starting ending ended"
)


def _months() -> dict[str, int]:
    """Every name, and every abbreviation of three letters or more that only one month has."""
    owners: dict[str, set[int]] = {}
    names = {name: month for month, line in enumerate(_MONTHS, 1) for name in line.split()}
    names |= {name: month for line in _MONTHS_IN_TURN for month, name in enumerate(line.split(), 1)}
    for name, month in names.items():
        for length in range(3, len(name)):
            owners.setdefault(name[:length], set()).add(month)
    found = {short: min(months) for short, months in owners.items() if len(months) == 1} | names | {"mar": 3}
    return {name: month for name, month in found.items() if name not in _OTHER_IN_CROATIAN}


MONTHS = _months()
FILLERS = {word[:length] for word in _BESIDE_A_DATE.split() for length in (2, 3, 4, 5, None)}

DATE = re.compile(
    r"(?<!up)dat(e|um|a|o)|fecha|time|zeit|päivä|дата|日付|年月日|日期|날짜|일자|ημερομην|tarih|tanggal", re.I
)
QUARTER = re.compile(r"\b(quarter|qtr|quartal|trimestre)\b", re.I)
WEEK = re.compile(
    r"(?<!bi)week(?!ly|day)|^mmwr$|woche(?!ntag)|\b(kw|mw|wk|se)\b|semaine|semana(?!l)|settimana(?!l)|vecka|\bu[gk]e|viikko|tydzie|неделя|週",
    re.I,
)
YEAR = re.compile(r"year|jahr|ann[ée]e|\ba[ñn]n?o\b|jaar|\by[ıi]l\b|\b(år|yr|rok|vuosi|год)\b|^年$", re.I)
MONTH = re.compile(r"month|monat|\b(mois|m[eê]se?|maand|månad|måned|ay|bulan)\b|^月$", re.I)
DAY = re.compile(r"^(t|d|time|zeit|days?|tage?|jours?|d[ií]as?|giorn[oi]|dag(en|ar)?|dzień|день|日)\b", re.I)
JUST_DAYS = re.compile(r"\b(days?|tage?|jours?|d[ií]as?|giorn[oi]|dag(en|ar)?|dzień|день)\b", re.I)
MMWR = re.compile(r"mmwr|cdc[ _]?(epi[ _]?)?week", re.I)
ENDING = re.compile(r"\bend(ing|ed|e)?\b|\bfin\b|\bw/e\b", re.I)
JUST_DATE = re.compile(r"dat(e|um|a|o)|fecha|day|jour|дата|日付|日期", re.I)
JUST_CALENDAR = re.compile(
    r"(iso|epi|mmwr)? ?(week|year|month|kw|woche|jahr|monat|semaine|semana)( (no\.?|nr\.?|number))?", re.I
)
RUNNING = re.compile(r"cum|kum|acum|total|gesamt|summe|\bsum\b|to date|so far|累計|累计", re.I)
NEW = re.compile(r"\b(new|neue?|nouveaux|nuevos|novos|nuovi)|daily|weekly|monthly|incid|inzid|\bper\b", re.I)
NOTE = re.compile(r"\s*\[[^][]{1,20}\]")
"""A mark such as [p] or [note 3], beside a date or a number."""
TOTAL = re.compile(r"\W*(grand |sub)?(total|sum|gesamt|insgesamt|totaal|razem|合計|計|всего|итого|average|mean)", re.I)


def folded(text: str) -> str:
    plain = unicodedata.normalize("NFKD", text.lower().replace("ı", "i"))  # a Turkish I has no dot to lose
    return "".join(it for it in plain if not unicodedata.combining(it))


def spaced(heading: str) -> str:
    """ "week_no" and "weekNo" as "week no", so that word boundaries hold."""
    return re.sub(r"_|(?<=[a-z])(?=[A-Z])", " ", heading)
