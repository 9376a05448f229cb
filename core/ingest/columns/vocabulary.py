"""The words that operators use in headers, by meaning. To teach Dockplan a new word, add it here."""

import re
from functools import lru_cache

from core.ingest.cells.text import fold

OTHER = "other"
"""The meaning of any word that is not listed."""

# Lower case, without accents.
_WORDS = {
    "start": """start starts started starting begin began beginning from origin orig departure departed
        depart checkout pickup unlock unlocked unplug source inicio inicial origen retiro salida desde
        desenganche desanclaje debut origine emprunt retrait beginn anfang von abfahrt abgang ausleihe ausleih
        abhol abholung entleih entleihe leih sortie prise undock undocked inizio partenza origem retirada
        vertrek lahto""",
    "end": """end ends ended ending stop stopped to until destination dest arrival arrived arrive return
        returned checkin dropoff lock locked plug finish finished target fin final destino arribo llegada
        hasta devolucion enganche anclaje arrivee retour restitution ende ziel bis nach ankunft ruckgabe
        rueckgabe fine arrivo destinazione fim devolucao chegada aankomst eind slutt paluu
        depose docked abgabe entrega 반납""",
    "rental": "rental rent rented hire alquiler prestamo miete 대여",
    "trip": "trip ride journey travel booking viaje recorrido trajet course fahrt buchung viagem",
    "station": """station stations stn kiosk hub place location zone site point estacion estaciones
        cicloestacion emplacement borne standort ort haltestelle stazione estacao stasjon asema 대여소""",
    "terminal": "terminal",
    "id": "id ids identifier identifiant identificador uid uuid pk kennung sno",
    "number": "number num no nr nb nbr numero nummer 번호",
    "code": "code codigo cod key short clave ref",
    "legacy": "legacy external old logical",
    "name": "name names title label nombre nom libelle bezeichnung nome naam navn nimi namn sna 명",
    "time": "time hour hh hora heure stunde zeit uhrzeit ora tid",
    "date": "date day fecha dia jour datum tag data",
    "month": "month mes mois monat mese",
    "year": "year yr ano anno annee jahr",
    "moment": "at datetime timestamp ts dt zeitpunkt zeitstempel horodatage epoch unix 일시",
    "snapshot": """snapshot updated update fetched fetch scraped scrape recorded duedate actualisation polled poll
        collected captured retrieved queried observed""",
    "reported": "reported",
    "utc": "utc gmt",
    "duration": "duration elapsed duracion duree dauer fahrzeit durata duracao",
    "milliseconds": "ms millis milliseconds msec",
    "seconds": "s sec secs second seconds seg segundos secondes sek sekunden",
    "minutes": "mins minute minutes minuto minutos minuten",
    "min": "min minimum minimo mindest",
    "hours": "h hr hrs hours horas heures stunden",
    "distance": "distance distancia distanz entfernung km kilometres kilometers metres meters miles",
    "lat": "lat latitude latitud breite breitengrad latitudine 위도",
    "lon": "lon lng long longitude longitud lange laenge langengrad laengengrad longitudine 경도",
    "x": "x",
    "y": "y",
    "position": """position coordinates coords coord geo geom geometry gps wgs coordonnees geographiques
        coordenadas koordinaten coordinate wkt shape posicion posizione ubicacion localisation""",
    "capacity": """capacity dpcapacity size capacidad capacite kapazitat kapazitaet kapasiteet
        capacita capacidade""",
    "dock": """dock docks docking rack racks slot slots stands spaces anclajes bases plazas puestos places
        bornes bornettes emplacements stellplatze stellplaetze platze plaetze 거치대""",
    "count": "count total tot totale quantity anzahl gesamt cantidad aantal antall 수",
    "bike": """bike bikes bicycle bicycles vehicle vehicles bici bicis bicicleta bicicletas velo velos fahrrad
        fahrrader fahrraeder rad rader raeder rideable 자전거""",
    "electric": """ebike ebikes electric electrical electrique electriques electrica electricas elettriche elektro
        elektrisch elektrische pedelec pedelecs vae""",
    "classic": """classic classique classiques mechanical mecanique mecaniques mecanica mecanicas mechanisch regular
        normal standard conventional manual pedal""",
    "cargo": "cargo",
    "scooter": """scooter scooters escooter escooters moped mopeds trottinette trottinettes patinete patinetes
        roller tretroller monopattino sparkesykkel""",
    "type": "type types kind model category tipo typ modelo modele",
    "available": "available avail free empty disponible disponibles libres frei freie verfugbar verfugbare",
    "disabled": "disabled",
    "status": "status estado etat statut zustand stato tila 상태",
    "active": """active act open operational operative operating operation enabled working service activa activo
        abierta abierto operativa operativo servicio funcionamiento operacion actif ouvert ouverte fonctionnement
        operationnel operationnelle aktiv offen geoffnet betrieb attiva attivo aperta aperto servizio funzione ativa
        ativo aberta servico funcionamento operacao actief bedrijf dienst gebruik apen drift kaytossa 운영 여부""",
    "closed": """closed inactive removed decommissioned planned retired deleted offline suspended maintenance
        unavailable cerrada cerrado clausurada inactiva inactivo mantenimiento baja cls ferme fermee inactif travaux
        geschlossen gesperrt inaktiv wartung chiusa chiuso inattiva inattivo manutenzione fechada fechado inativa
        inativo manutencao gesloten inactief stengt stangd lukket suljettu 폐쇄 중지 미운영""",
    "installed": "installed instalada installee installiert installata",
    "valet": "valet",
    "virtual": "virtual",
    "possible": "possible allowed posible moglich possibile",
    "renting": "renting",
    "returning": "returning",
    "initial": "initial",
    "stock": "stock inventory",
    "route": "route ruta tournee",
    "order": "order sequence orden ordre reihenfolge",
    "truck": "truck van camion lkw",
    "shift": "shift shifts breaks",
    "": "of the de del d du des la le l el der in en em im i is local last ciclo",
}
_MEANING = {word: meaning for meaning, words in _WORDS.items() for word in words.split()}
_PHRASES = {"#": " number ", "n°": " number ", "nº": " number ", "№": " number "}
_TWO_WORDS = re.compile(r"\b(check|pick|drop|e) (out|in|up|off|bikes?|scooters?)\b")
_NOT_ACTIVE = re.compile(
    r"\b(not|no|non|out|hors|pas|fuera|sin|nicht|ausser|fuori|fora|nao|niet|buiten|ikke|ute|ei)"
    rf"( (of|in|de|en|em|i|av))? ({'|'.join((_WORDS['active'] + ' ' + _WORDS['installed']).split())}|use)\b"
)
# What GIS and database exports add to a heading: NAME,C,254 or capacity:Integer64 or lat (Real(24.15)).
_TYPE_SUFFIX = re.compile(
    r"(,[cnfdlm](,\d+){0,2}"
    r"|[\s:,_(\[]+(string|str|text|(var)?char|int|integer|real|double|float|numeric|decimal|bool|boolean)"
    r"[\d\s.,()\]]*)$",
    re.IGNORECASE,
)


@lru_cache(maxsize=4096)
def meanings(heading: str) -> frozenset[str]:
    """What the words of a heading mean, in any case, spacing or order."""
    text = fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", _bare(heading)).replace("º", "°"))
    for phrase, word in _PHRASES.items():
        text = text.replace(phrase, word)
    text = " ".join(re.findall(r"[^\W\d_]+", text))
    words = _NOT_ACTIVE.sub("closed", _TWO_WORDS.sub(r"\1\2", text)).split()
    return frozenset(meaning for word in words for meaning in _split(word) or (OTHER,)) - {""}


def is_heading(cell: str) -> bool:
    """Whether the cell holds only known words."""
    return not any(map(str.isdigit, _bare(cell))) and bool(meanings(cell)) and OTHER not in meanings(cell)


def _bare(heading: str) -> str:
    return _TYPE_SUFFIX.sub("", heading[:100])


@lru_cache(maxsize=4096)
def _split(word: str) -> tuple[str, ...] | None:
    """Words run together, as in STARTSTATIONNAME or Abfahrtszeit. None unless every part is known."""
    if word in _MEANING:
        return (_MEANING[word],)
    for cut in range(len(word) - 1, 1, -1):
        head, tail = word[:cut], word[cut:]
        if head in _MEANING and (cut > 2 or head in ("to", "id", "nb") or not head.isascii()):
            for rest in (tail, tail.removeprefix("s")):
                if (len(rest) > 1 or not rest.isascii()) and (parts := _split(rest)):
                    return (_MEANING[head], *parts)
    return None
