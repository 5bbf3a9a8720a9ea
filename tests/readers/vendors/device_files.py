"""Small simulated files of more devices. Each holds 120, 40, 0 and 7 in the four minutes from 2024-04-03 23:58."""

import sqlite3
from contextlib import closing
from datetime import datetime, timedelta

ACTILIFE_REPORT = """\
------------ Data File Created By ActiGraph wGT3XBT ActiLife v6.13.3 date format M/d/yyyy Filter Normal -----------
Serial Number: MOS2000000001
Start Time 23:58:00
Start Date 4/3/2024
Epoch Period (hh:mm:ss) 00:01:00
Download Time 09:00:00
Download Date 4/5/2024
Current Memory Address: 0
Current Battery Voltage: 4.03     Mode = 29
--------------------------------------------------
"""
ACTILIFE_ROWS = "120,1,2,3,35.5\n40,1,2,3,2.25\n0,1,2,3,0\n7,1,2,3,0\n"
TABLES = {
    "ActiLife epoch CSV": ACTILIFE_REPORT + ACTILIFE_ROWS,
    "Actical CSV": """\
Actical List Export File  (Version 03.00)
Identity:,Erika Beispiel
Start Date:,03-Apr-24,(Wed)
Start Time:,23:58
Epoch#,Date,Time,Activity,Activity,Event Marker
,,,Intensity,Counts,Button Presses
,,,(1=sedentary),,(1=pressed)
0,03-Apr-24,23:58,2,120,0
1,03-Apr-24,23:59,1,40,1
2,04-Apr-24,00:00,1,0,0
3,04-Apr-24,00:01,1,7,0
""",
    "MESA CSV": """\
mesaid,line,linetime,offwrist,activity,marker,whitelight,interval,dayofweek,daybymidnight,daybynoon
1,1,23:58:00,0,120,0,35.5,ACTIVE,4,1,1
1,2,23:59:00,0,40,1,2.25,REST,4,1,1
1,3,00:00:00,0,0,0,0,REST-S,5,2,1
1,4,00:01:00,0,7,0,0,REST-S,5,2,1
""",
    "BBA timeSeries": """\
time,acc,light,sleep,imputed
2024-04-03 23:58:00.100000+0100 [Europe/London],120,1.0,0.0,0
2024-04-03 23:59:00.100000+0100 [Europe/London],40,0.0,0.0,0
2024-04-04 00:00:00.100000+0100 [Europe/London],0,0.0,1.0,0
2024-04-04 00:01:00.100000+0100 [Europe/London],7,0.0,1.0,1
""",
    "UKB 5 s CSV": """\
acceleration (mg) - 2024-04-03 23:58:00 - 2024-04-04 00:01:00 - sampleRate = 60 seconds,imputed
120.0,0
40.0,0
0.0,0
7.0,1
""",
    "DQT CSV": """\
Start: 2024-04-03 23:58:00 GMT
Name:,Light,Accelleration X+Y
Binning mode:,Average,Sum
Number of running average bins:,0,0

2024-04-03 23:58:00,35.5,120
2024-04-03 23:59:00,2.25,40
2024-04-04 00:00:00,0,0
2024-04-04 00:01:00,0,7
""",
    "TAL txt": """\
Erika Beispiel
Nº de Série: 00001

Data; Hora; Evento; Luminosidade; Atividade
2024/4/3; 23:58:00; 0; 35.5; 120;
2024/4/3; 23:59:00; 1; 2.25; 40;
2024/4/4; 00:00:00; 0; 0; 0;
2024/4/4; 00:01:00; 0; 0; 7;
""",
}
MTN = """\
<?xml version="1.0" encoding="UTF-8"?><motionfile><log2>
<change><property><name>+UserName</name><content>Erika Beispiel</content></property></change>
<change><property><name>=StartTime</name><content>2020-01-01 00:00:00</content></property></change>
<change><property><name>=StartTime</name><content>2024-04-03 23:58:00</content></property></change>
<change><ann type="buttons" id="1" /></change>
<change><channel><name>motion</name><epoch>60</epoch><offset>0</offset><data encoding="text">120,40,
0,7,</data></channel></change>
<change><channel><name>Light</name><epoch>120</epoch><data>35.5,2.25</data></channel></change>
</log2></motionfile>
"""


def ticks(minute):
    """.NET's, for a minute counted from the start."""
    return (datetime(2024, 4, 3, 23, 58) + timedelta(minutes=minute) - datetime.min) // timedelta(seconds=1) * 10**7


def agd(changes=""):
    with closing(sqlite3.connect(":memory:")) as database:
        database.executescript(f"""
            PRAGMA page_size = 512;
            CREATE TABLE data (dataTimestamp INTEGER, axis1 REAL, axis2 REAL, lux REAL);
            INSERT INTO data VALUES
                ({ticks(0)}, 120, 1, 35.5), ({ticks(1)}, 40, 1, 2.25), ({ticks(2)}, 0, 1, 0), ({ticks(3)}, 7, 1, 0);
            CREATE TABLE settings (settingName, settingValue);
            INSERT INTO settings VALUES ('subjectname', 'Erika Beispiel'), ('devicename', 'Link');
            CREATE TABLE sleep (inBedTimestamp, outBedTimestamp, latency);
            INSERT INTO sleep VALUES ({ticks(1)}, {ticks(600)}, 1), (0, {ticks(2)}, 0);
            CREATE TABLE wtvBouts (startTicks, stopTicks, isWearTime);
            INSERT INTO wtvBouts VALUES ({ticks(0)}, {ticks(1)}, 0), ({ticks(1)}, {ticks(4)}, 1);
            {changes}
        """)
        return database.serialize()
