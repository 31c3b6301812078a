"""Things that happen while a job is under way."""

from fieldops.jobs import running


def meanwhile(monkeypatch, action):
    """Do something after each job has read the study, and before it takes the lock."""
    prepare = running._prepare

    def prepare_and_act(job):
        publish = prepare(job)
        action()
        return publish

    monkeypatch.setattr(running, "_prepare", prepare_and_act)
