import json

from crabwise.core.cli.main import main


class CommandLine:
    def __init__(self, capsys, folder):
        self._capsys, self.folder = capsys, folder

    def __call__(self, *arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return status, *self._capsys.readouterr()

    def file(self, content, name="data.csv"):
        path = self.folder / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def json(self, *arguments):
        status, out, err = self("run", *arguments, "--json")
        assert (status, err) == (0, "")
        return json.loads(out)

    def rows(self, table, *arguments):
        return self.json(*arguments)["tables"][table]

    def overall(self, *arguments):
        """What `summary` says of rows that are in no groups."""
        (row,) = self.rows("groups", "summary", *arguments)
        return row

    def refusal(self, *arguments):
        status, out, err = self("run", *arguments)
        assert (status, out) == (2, "")
        return err
