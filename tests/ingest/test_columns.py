"""Which column is which, and when the planner is asked."""

import json

import pytest

from core.errors import InputError
from core.ingest import ReadOptions
from core.ingest.columns.preview import previews
from core.ingest.questions import ColumnQuestion
from tests.ingest.samples import HEADER, lines, random_trips, read, source, trips_of, written

TRIPS = random_trips()


@pytest.mark.parametrize(
    "header",
    [
        "Start Date,End Date,Start Terminal,End Terminal",
        "STARTTIME,STOPTIME,FROM_STATION_ID,TO_STATION_ID",
        "checkoutTime,returnTime,checkoutKioskId,returnKioskId",
        "time_start,time_end,station_id_start,station_id_end",
        "start_date,end_date,emplacement_pk_start,emplacement_pk_end",
        "start_date,end_date,start_station_code,end_station_code",
        "Inicio_del_viaje,Fin_del_viaje,Origen_Id,Destino_Id",
        "fecha_origen_recorrido,fecha_destino_recorrido,id_estacion_origen,id_estacion_destino",
        "Fecha de inicio,Fecha de fin,Estación de origen,Estación de destino",
        "unlock_date,lock_date,station_unlock,station_lock",
        "Date de départ,Date d'arrivée,Station de départ,Station d'arrivée",
        "Heure début,Heure fin,N° borne départ,N° borne retour",
        "Startzeit,Endzeit,Startstation,Zielstation",
        "Ausleihzeitpunkt,Rückgabezeitpunkt,Ausleihstation Nr.,Rückgabestation Nr.",
        "DATE_FROM,DATE_UNTIL,START_RENTAL_ZONE_HAL_ID,END_RENTAL_ZONE_HAL_ID",
        "Rental time,Return time,Rental place,Return place",
        "Date de prise,Date de dépose,Borne de prise,Borne de dépose",
        "Entleihzeit,Rückgabezeit,Entleihstation,Rückgabestation",
        "t0,t1,from,to",
    ],
)
def test_headers_in_any_wording(header):
    assert trips_of(read(written(TRIPS, header=header))) == TRIPS


def test_times_with_meaningless_headings_are_told_apart_by_their_order():
    swapped = [(end, start, a, b) for start, end, a, b in TRIPS]
    assert trips_of(read(written(swapped, header="alpha,beta,origin,destination"))) == TRIPS


def test_each_file_has_its_own_columns():
    backwards = lines(
        "to_station,from_station,stop,start", *(f"{b},{a},{e},{s}" for s, e, a, b in TRIPS[30:])
    )
    assert trips_of(read(written(TRIPS[:30]), backwards)) == TRIPS


def test_a_column_of_numbers_beside_one_of_names_holds_the_ids():
    header = "unlock_date,lock_date,station_unlock,station_lock,unlock_station_name,lock_station_name"
    named = [(*trip, f"Old {trip[2]}", f"Old {trip[3]}") for trip in TRIPS]
    stations = lines("Station,Name", "1,Mill", "2,Quay", "3,Park")
    assert trips_of(read(written(named, header=header), stations=stations)) == TRIPS


def test_nested_json_records():
    records = [
        {"start": {"time": str(s), "station": {"id": a}}, "end": {"time": str(e), "station": {"id": b}}}
        for s, e, a, b in TRIPS
    ]
    assert trips_of(read(json.dumps(records))) == TRIPS


def test_unknown_columns_are_asked_about_and_can_be_named():
    text = written(TRIPS, header="start_time,end_time,skąd,dokąd")
    with pytest.raises(ColumnQuestion, match=r"trips1.csv.*start station.*say which column") as asked:
        read(text)
    assert asked.value.layout.columns == {"start_time": "start_time", "end_time": "end_time"}
    answer = {"start_station": "skąd", "end_station": "DOKĄD"}
    assert trips_of(read(text, columns=answer)) == TRIPS
    assert trips_of(read(text, layouts={asked.value.layout.header: answer})) == TRIPS


def test_two_equally_good_columns_are_asked_about():
    text = written(
        [(*trip, "9" * (1 + n % 2)) for n, trip in enumerate(TRIPS)], header=HEADER + ",from_station_id"
    )
    with pytest.raises(ColumnQuestion, match="could be “start_station_id” or “from_station_id”"):
        read(text)


def test_a_named_column_that_no_file_has_is_a_slip():
    with pytest.raises(ColumnQuestion, match="no column called “Begin”"):
        read(written(TRIPS), columns={"start_time": "Begin"})
    with pytest.raises(ColumnQuestion, match=r"stations.csv has no column called “Slots”"):
        read(written(TRIPS), columns={"docks": "Slots"})


def test_a_named_column_leaves_other_files_alone():
    odd = written(TRIPS[30:], header="start_time,end_time,a,b")
    assert (
        trips_of(read(written(TRIPS[:30]), odd, columns={"start_station": "a", "end_station": "b"})) == TRIPS
    )


def test_dates_without_a_time_of_day_are_explained():
    with pytest.raises(ColumnQuestion, match="needs a date and a time of day"):
        read(written(TRIPS, lambda time: time.date()))


@pytest.mark.parametrize(
    "options",
    [{"columns": {"colour": "x"}}, {"timezone": "Oslo"}, {"encoding": "zip"}, {"duration_unit": "weeks"}],
)
def test_options_check_themselves(options):
    with pytest.raises(InputError):
        ReadOptions(**options)


def test_what_describes_riders_is_neither_kept_nor_shown():
    text = written([(*trip, "ada@example.org") for trip in TRIPS], header=HEADER + ",email")
    (preview,) = previews([source(text), source(text)], "trips", ReadOptions())
    assert preview.cells["start_station"] == [trip[2] for trip in TRIPS[:5]]
    assert "ada@" not in repr(preview) + repr(read(text))


def test_a_file_without_a_header_shows_no_row_in_its_place():
    text = written([(*trip, "ada@example.org") for trip in TRIPS]).split("\n", 1)[1]
    with pytest.raises(ColumnQuestion, match="Column 1, Column 2") as asked:
        read(text)
    assert "ada@" not in str(asked.value)
    assert trips_of(read(text, columns={"start_station": "Column 3", "end_station": "Column 4"})) == TRIPS
