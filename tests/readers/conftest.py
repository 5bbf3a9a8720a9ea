"""Small simulated files in each format."""

from datetime import datetime, timedelta

import pytest

from sleepqc.errors import FileError
from sleepqc.readers import read

ACTIWARE = """\
"Actiware Export File  (Version 05.00 )"
"Full Name:","Erika Beispiel"
"Date of Birth:","17/08/1961"
"Actiwatch Type:","Spectrum Plus"

"Line:","Row number"
"Line","Date","Time","Marker","Interval Status",
"1","03/04/2024","11:59:00 PM","Marker!","REST",

"Activity:","Counts"
"Line","Date","Time","Off-Wrist Status","Activity","Marker","White Light","Interval Status",

"1","03/04/2024","11:58:00 PM","0","120","0","35.50","ACTIVE",
"2","03/04/2024","11:59:00 PM","0","40","1","2.25","REST",
"3","04/04/2024","12:00:00 AM","1","NaN","NaN","NaN","EXCLUDED",
"4","04/04/2024","12:01:00 AM","0","7","0","0.00","REST",
"""
AWD = "Erika Beispiel\n03-Apr-2024\n23:58\n 4 \n62\nL000001\nM\n120 , 35.50\n40 , 2,25M\n0 , 0.00\n7 , 0.00\n"
CONDOR = """\
+--+ Condor Instruments Report +--+
SUBJECT_NAME : Erika Beispiel
SUBJECT_DATE_OF_BIRTH : 17/08/1961
DEVICE_MODEL : ActTrust2
+--+
DATE/TIME;EVENT;EXT TEMPERATURE;TEMPERATURE;PIMn;PIM;LIGHT;STATE
03/04/2024 23:58:00;0;25.00;31.50;2;120;35.50;0
03/04/2024 23:59:00;2;25.00;31.75;0.67;40;2.25;1
04/04/2024 00:00:00;0;21.00;22.00;0;0;0.00;4
04/04/2024 00:01:00;0;24.00;30.25;0.12;7;0.00;0
"""
PLAIN = """\
timestamp,activity,light,marker,offwrist,temperature
2024-04-03 23:58:00,120,35.50,0,0,31.5
2024-04-03 23:59:00,40,2.25,1,0,31.75
2024-04-04 00:00:00,,,0,1,22
2024-04-04 00:01:00,7,0,0,0,30.25
"""


@pytest.fixture(scope="session")
def samples():
    """The same four minutes from 2024-04-03 23:58 in each format."""
    return {"actiware": ACTIWARE, "awd": AWD, "condor": CONDOR, "plain": PLAIN}


@pytest.fixture(scope="session", params=["actiware", "awd", "condor", "plain"])
def sample(request, samples):
    return samples[request.param]


@pytest.fixture(scope="session")
def save(tmp_path_factory):
    folder = tmp_path_factory.mktemp("files")

    def save(content, name="P01.csv"):
        path = folder / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture(scope="session")
def load(save):
    return lambda content, date_order=None: read(save(content), date_order)


@pytest.fixture(scope="session")
def refusal(load):
    """The cause with which the content is refused."""

    def refusal(content, date_order=None):
        with pytest.raises(FileError) as caught:
            load(content, date_order)
        return caught.value.cause

    return refusal


@pytest.fixture(scope="session")
def table():
    """A plain table with the given times, whose counts number the rows from 0 unless given."""

    def table(times, counts=None):
        rows = zip(times, counts or range(len(times)), strict=True)
        return "timestamp,activity\n" + "".join(f"{time},{count}\n" for time, count in rows)

    return table


@pytest.fixture(scope="session")
def ticks():
    return lambda start, n, step_s=60: [datetime.fromisoformat(start) + timedelta(seconds=i * step_s) for i in range(n)]
