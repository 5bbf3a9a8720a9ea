BEGIN TRANSACTION;
CREATE TABLE actions (
        seq INTEGER PRIMARY KEY, token TEXT NOT NULL UNIQUE, at TEXT NOT NULL, reviewer TEXT NOT NULL,
        recording TEXT NOT NULL, layer TEXT NOT NULL, command TEXT NOT NULL, day_start INTEGER, day_end INTEGER,
        file_sha256 TEXT NOT NULL, context TEXT NOT NULL);
INSERT INTO "actions" VALUES(1,'t0','2026-12-21T07:37:50.454+00:00','RA','8005d17caf81459a9d04542bea69af4f','primary','accept',1709553600,1709640000,'6c3ab529853a85739e9d4f4f539a1ba5522dc6b738b8ba694bcca94bf55720ba','{"sleepqc": "0.1.0", "code": "78be4a1c59dbcbf4", "detector": "circacp", "settings": {}}');
INSERT INTO "actions" VALUES(2,'t1','2026-12-21T07:37:50.459+00:00','RA','8005d17caf81459a9d04542bea69af4f','primary','move',1709640000,1709726400,'6c3ab529853a85739e9d4f4f539a1ba5522dc6b738b8ba694bcca94bf55720ba','{"sleepqc": "0.1.0", "code": "78be4a1c59dbcbf4", "detector": "circacp", "settings": {}}');
INSERT INTO "actions" VALUES(3,'t2','2026-12-21T07:37:50.462+00:00','RA','8005d17caf81459a9d04542bea69af4f','primary','note',1709640000,1709726400,'6c3ab529853a85739e9d4f4f539a1ba5522dc6b738b8ba694bcca94bf55720ba','{"sleepqc": "0.1.0", "code": "78be4a1c59dbcbf4", "detector": "circacp", "settings": {}}');
INSERT INTO "actions" VALUES(4,'t3','2026-12-21T07:37:50.466+00:00','RA','8005d17caf81459a9d04542bea69af4f','primary','no_sleep',1709726400,1709812800,'6c3ab529853a85739e9d4f4f539a1ba5522dc6b738b8ba694bcca94bf55720ba','{"sleepqc": "0.1.0", "code": "78be4a1c59dbcbf4", "detector": "circacp", "settings": {}}');
INSERT INTO "actions" VALUES(5,'t4','2026-12-21T07:37:50.471+00:00','RA','8005d17caf81459a9d04542bea69af4f','primary','exclude',1709812800,1709899200,'6c3ab529853a85739e9d4f4f539a1ba5522dc6b738b8ba694bcca94bf55720ba','{"sleepqc": "0.1.0", "code": "78be4a1c59dbcbf4", "detector": "circacp", "settings": {}}');
INSERT INTO "actions" VALUES(6,'t5','2026-12-21T07:37:50.475+00:00','RA','8005d17caf81459a9d04542bea69af4f','primary','flag_recording',NULL,NULL,'6c3ab529853a85739e9d4f4f539a1ba5522dc6b738b8ba694bcca94bf55720ba','{"sleepqc": "0.1.0", "code": "78be4a1c59dbcbf4", "detector": "circacp", "settings": {}}');
INSERT INTO "actions" VALUES(7,'t6','2026-12-21T07:37:50.482+00:00','RA','8005d17caf81459a9d04542bea69af4f','primary','accept',1709899200,1709985600,'6c3ab529853a85739e9d4f4f539a1ba5522dc6b738b8ba694bcca94bf55720ba','{"sleepqc": "0.1.0", "code": "78be4a1c59dbcbf4", "detector": "circacp", "settings": {}}');
INSERT INTO "actions" VALUES(8,'t7','2026-12-21T07:37:50.488+00:00','RA','8005d17caf81459a9d04542bea69af4f','primary','undo',1709899200,1709985600,'6c3ab529853a85739e9d4f4f539a1ba5522dc6b738b8ba694bcca94bf55720ba','{"sleepqc": "0.1.0", "code": "78be4a1c59dbcbf4", "detector": "circacp", "settings": {}}');
CREATE TABLE changes (
        action INTEGER NOT NULL REFERENCES actions, subject TEXT NOT NULL, key TEXT NOT NULL, old TEXT, new TEXT,
        PRIMARY KEY (action, subject, key));
INSERT INTO "changes" VALUES(1,'episode','t0',NULL,'{"kind": "sleep", "span": {"start": 1709593140, "end": 1709622000}, "auto": {"start": 1709593140, "end": 1709622000}}');
INSERT INTO "changes" VALUES(1,'verdict','1709553600',NULL,'{"day": {"start": 1709553600, "end": 1709640000}, "status": "accepted", "reviewer": "RA", "auto": {"start": 1709593140, "end": 1709622000}, "detector": "circacp", "reason": "", "flags": []}');
INSERT INTO "changes" VALUES(1,'days','boundary',NULL,'{"boundary_s": 43200}');
INSERT INTO "changes" VALUES(2,'episode','t1',NULL,'{"kind": "sleep", "span": {"start": 1709682000, "end": 1709708400}, "auto": {"start": 1709679600, "end": 1709708400}}');
INSERT INTO "changes" VALUES(2,'verdict','1709640000',NULL,'{"day": {"start": 1709640000, "end": 1709726400}, "status": "accepted", "reviewer": "RA", "auto": {"start": 1709679600, "end": 1709708400}, "detector": "circacp", "reason": "", "flags": []}');
INSERT INTO "changes" VALUES(3,'note','1709640000',NULL,'{"day": {"start": 1709640000, "end": 1709726400}, "text": "Späte Feier"}');
INSERT INTO "changes" VALUES(4,'verdict','1709726400',NULL,'{"day": {"start": 1709726400, "end": 1709812800}, "status": "no_sleep", "reviewer": "RA", "auto": {"start": 1709766000, "end": 1709794800}, "detector": "circacp", "reason": "", "flags": []}');
INSERT INTO "changes" VALUES(5,'verdict','1709812800',NULL,'{"day": {"start": 1709812800, "end": 1709899200}, "status": "excluded", "reviewer": "RA", "auto": {"start": 1709852400, "end": 1709881200}, "detector": "circacp", "reason": "Fever", "flags": []}');
INSERT INTO "changes" VALUES(6,'mark','flagged',NULL,'{"text": "Ask", "reviewer": "RA"}');
INSERT INTO "changes" VALUES(7,'episode','t6',NULL,'{"kind": "sleep", "span": {"start": 1709938800, "end": 1709967600}, "auto": {"start": 1709938800, "end": 1709967600}}');
INSERT INTO "changes" VALUES(7,'verdict','1709899200',NULL,'{"day": {"start": 1709899200, "end": 1709985600}, "status": "accepted", "reviewer": "RA", "auto": {"start": 1709938800, "end": 1709967600}, "detector": "circacp", "reason": "", "flags": []}');
INSERT INTO "changes" VALUES(8,'episode','t6','{"kind": "sleep", "span": {"start": 1709938800, "end": 1709967600}, "auto": {"start": 1709938800, "end": 1709967600}}',NULL);
INSERT INTO "changes" VALUES(8,'verdict','1709899200','{"day": {"start": 1709899200, "end": 1709985600}, "status": "accepted", "reviewer": "RA", "auto": {"start": 1709938800, "end": 1709967600}, "detector": "circacp", "reason": "", "flags": []}',NULL);
CREATE TABLE sightings (
        seq INTEGER PRIMARY KEY, at TEXT NOT NULL, recording TEXT, path TEXT NOT NULL, sha256 TEXT NOT NULL);
INSERT INTO "sightings" VALUES(1,'2026-12-21T07:37:50.454+00:00','8005d17caf81459a9d04542bea69af4f','P01.csv','6c3ab529853a85739e9d4f4f539a1ba5522dc6b738b8ba694bcca94bf55720ba');
CREATE TRIGGER sightings_no_update BEFORE update ON sightings BEGIN SELECT RAISE(ABORT, 'the log is append-only'); END;
CREATE TRIGGER sightings_no_delete BEFORE delete ON sightings BEGIN SELECT RAISE(ABORT, 'the log is append-only'); END;
CREATE TRIGGER actions_no_update BEFORE update ON actions BEGIN SELECT RAISE(ABORT, 'the log is append-only'); END;
CREATE TRIGGER actions_no_delete BEFORE delete ON actions BEGIN SELECT RAISE(ABORT, 'the log is append-only'); END;
CREATE TRIGGER changes_no_update BEFORE update ON changes BEGIN SELECT RAISE(ABORT, 'the log is append-only'); END;
CREATE TRIGGER changes_no_delete BEFORE delete ON changes BEGIN SELECT RAISE(ABORT, 'the log is append-only'); END;
CREATE INDEX actions_by_recording ON actions (recording);
COMMIT;
PRAGMA user_version = 1;
