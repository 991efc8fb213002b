"""`status` never says OK, or nothing at all, of a daemon that is not well."""

import signal
import socket
import time

import pytest
from daemons import daily, set_clock, wait_for
from syscalls import HOLD, Interceptor, needs_interception

pytest_plugins = ["daemons"]

NIGHTLY = {"daemon.schedule": "02:00"}


def problems(daemon):
    return "\n".join(daemon.call("status")["problems"])


class Share(Interceptor):
    """While it is hung, no call that names the folder comes back."""

    def __init__(self, folder):
        self.folder, self.hung = folder, False
        super().__init__(["openat", "mkdir", "mkdirat"], self.hold)

    def hold(self, call):
        return HOLD if self.hung and call.path.startswith(self.folder) else None

    def recover(self):
        self.hung = False
        wait_for(lambda: self.held)
        self.release()


@pytest.mark.parametrize("fault", ["typo", "newer database"])
def test_a_daemon_that_cannot_start_tells_those_who_wait_why(daemon, bedcast, fault):
    bedcast.ingest(daily("2021-03-01"))
    bedcast.write("bedcast.ini", "daemon.shedule = 03:00\n" if fault == "typo" else "")
    if fault != "typo":
        bedcast.sql("PRAGMA user_version = 99")
    with socket.socket(socket.AF_UNIX) as listener:  # as systemd holds it
        listener.bind(str(daemon.socket))
        listener.listen()
        with daemon.connect() as client:
            client.send("status", "mine")
            daemon.activate(listener, "--config", "bedcast.ini", wait=False)
            answer = client.receive()
    assert daemon.process.wait() != 0
    daemon.process = None
    assert answer["id"] == "mine"
    why = "bedcast.ini: line 1" if fault == "typo" else "newer bedcast"
    assert "cannot start" in answer["error"]["message"] and why in answer["error"]["message"]


def test_status_gives_up_on_a_daemon_that_does_not_answer(daemon, bedcast):
    daemon.start().process.send_signal(signal.SIGSTOP)
    try:
        refusal = bedcast.run("status", "--socket", daemon.socket, status=1).stderr
    finally:
        daemon.process.send_signal(signal.SIGCONT)
    assert "no answer in 8 seconds" in refusal


@needs_interception
def test_with_the_inbox_hung_the_round_runs_on_what_is_stored(daemon, bedcast):
    bedcast.ingest(daily("2021-03-01"))
    with Share("inbox") as share:
        daemon.start(settings=NIGHTLY, preexec_fn=share.install).wait_for_publication()
        share.hung = True
        set_clock(bedcast, "2021-03-03 02:00")
        daemon.wait_for_log("published up to run 2")
        assert "stuck: reading the inbox" in problems(daemon)

        daemon.drop("late.csv", daily("2021-03-02"))
        share.recover()
        daemon.wait_for_log("published up to run 3")
        assert bedcast.sql("SELECT as_of FROM latest_runs") == [("2021-03-02",)]
        daemon.wait_for(lambda: not problems(daemon))
        daemon.stop()


@needs_interception
def test_a_hung_inbox_holds_up_neither_the_start_nor_a_reload_nor_the_stop(daemon, bedcast):
    with Share("inbox") as share:
        share.hung = True
        daemon.start(preexec_fn=share.install)
        assert "is a share hung?" in daemon.refusal("reload")["message"]
        daemon.stop()
    assert "stuck" in bedcast.sql("SELECT step FROM errors ORDER BY error_id DESC")[0]


@needs_interception
def test_stuck_publishing_and_the_round_that_it_holds_up_fail_status(daemon, bedcast):
    bedcast.ingest(daily("2021-03-01"))
    with Share("published/.forecast.html") as share:
        share.hung = True
        daemon.start(settings={**NIGHTLY, "daemon.stale_days": 9}, preexec_fn=share.install)
        daemon.wait_for(lambda: share.held)
        set_clock(bedcast, "2021-03-03 02:59")
        assert "overdue" not in problems(daemon)
        set_clock(bedcast, "2021-03-03 08:00")
        assert "the nightly round of 2021-03-03 02:00 is overdue" in problems(daemon)
        daemon.wait_for(lambda: "stuck: publishing" in problems(daemon))
        share.recover()
        daemon.wait_for(lambda: not problems(daemon))
        daemon.stop()


def test_the_database_alone_shows_a_round_that_a_dead_daemon_missed(daemon, bedcast):
    bedcast.ingest(daily("2021-03-01"))
    daemon.start(settings=NIGHTLY).wait_for_publication()
    daemon.stop()
    set_clock(bedcast, "2021-03-03 08:00")
    bedcast.run("status")  # these settings describe no daemon
    assert "overdue" in bedcast.run("status", settings={"daemon.inbox": "inbox"}, status=1).stdout


def test_a_daemon_to_which_no_data_ever_comes(daemon, bedcast):
    daemon.start()
    set_clock(bedcast, "2021-03-04 12:00")
    assert problems(daemon) == ""
    daemon.stop()
    set_clock(bedcast, "2021-03-05 12:00")
    assert problems(daemon.start()) == "there is no data, though the daemon first ran on 2021-03-02"
    bedcast.run("status", status=1)


def test_reload_fails_where_the_daemon_refuses(daemon, bedcast):
    def reload(text, status):
        bedcast.write("bedcast.ini", text)
        return bedcast.run("reload", "--socket", daemon.socket, status=status).stderr

    bedcast.write("bedcast.ini", "daemon.inbox = inbox\n")
    daemon.start("--config", "bedcast.ini", settings={"daemon.inbox": None})
    assert "cannot make the folder" in reload("daemon.inbox = bedcast.ini/inbox\n", 1)
    assert "is also the archive" in reload("daemon.inbox = archive\n", 2)
    assert "keeping the old settings" in problems(daemon)
    daemon.feed("old.csv", daily("2021-03-01"))
    assert "takes a restart" in reload("daemon.inbox = new\ndaemon.socket = other\n", 0)
    daemon.inbox = bedcast.folder / "new"
    daemon.feed("new.csv", daily("2021-03-02"))
    assert (problems(daemon), daemon.kept("archive")) == ("", ["new.csv", "old.csv"])


def test_an_answer_that_is_on_its_way_outlives_sigterm(daemon, bedcast):
    for site in "ABCDEF":
        bedcast.ingest(daily("2021-03-01", site=site))
    with daemon.start().connect() as client, daemon.connect() as deaf:
        for each in (client, deaf):
            each.send("forecast", set={"forecast.horizon": 366, "forecast.replications": 2})
            each.socket.recv(1, socket.MSG_PEEK)
        daemon.process.terminate()
        daemon.wait_for(lambda: not daemon.socket.exists())
        time.sleep(0.2)
        line = client.lines.readline()
        assert len(line) > 2 * client.socket.getsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF)
        assert line.endswith(b"}\n")
        assert daemon.process.wait(60) == 0  # though the other never reads
        daemon.process = None
