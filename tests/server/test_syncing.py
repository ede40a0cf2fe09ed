"""A catalogue is synced and edited while it is served."""

import subprocess
import sys

from command import phonodex

from phonodex import Entry, build_catalogue


def test_a_served_catalogue_shows_all_of_a_sync_or_none_and_keeps_edits_made_through_the_server(serve, tmp_path):
    def write(team):
        source.write_text("id,name,team\n" + "".join(f"{id},Ann Lee,{team}\n" for id in range(50)))

    source, folder = tmp_path / "staff.csv", tmp_path / "staff"
    write("Sales")
    build_catalogue(source, folder)
    running = serve(folders=[folder])
    phonodex("edit", "7", "--add-alias", "Annie", "--server", running.address)
    write("Legal")
    client, seen = running.client(), set()
    with subprocess.Popen([sys.executable, "-m", "phonodex.cli", "sync", "--catalogue", folder]) as sync:
        while sync.poll() is None:
            seen.add(frozenset(entry.fields["team"] for entry in client.entries()))
    assert sync.returncode == 0 and all(len(teams) == 1 for teams in seen)
    assert client.get("7") == Entry("Ann Lee", id="7", aliases=["Annie"], fields={"team": "Legal"})
