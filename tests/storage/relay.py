"""A TCP relay that can stop passing bytes, as a load balancer does in a failover."""

import socket
from contextlib import closing, contextmanager, suppress
from threading import Event, Thread

import sqlalchemy


class Relay:
    """A silent connection stays open at both ends, and its bytes are still acknowledged."""

    def __init__(self, target):
        self._target = target
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.port = self._listener.getsockname()[1]
        self._silencers, self._sockets = [], [self._listener]
        self._admits = True
        Thread(target=self._accept, daemon=True).start()

    def silence(self, *, new_connections=False):
        """The connections that are open never speak again."""
        self._admits = not new_connections
        for silencer in self._silencers:
            silencer.set()

    def admit(self):
        self._admits = True

    def close(self):
        for end in self._sockets:
            with suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)
            end.close()

    def _accept(self):
        with suppress(OSError):
            while True:
                client, _ = self._listener.accept()
                self._sockets.append(client)
                silencer = Event()
                self._silencers.append(silencer)
                if self._admits:
                    server = self._connect()
                    self._sockets.append(server)
                    for ends in ((client, server), (server, client)):
                        Thread(target=_pass_on, args=(*ends, silencer), daemon=True).start()

    def _connect(self):
        if isinstance(self._target, tuple):
            return socket.create_connection(self._target)
        server = socket.socket(socket.AF_UNIX)
        server.connect(self._target)
        return server


def _pass_on(source, destination, silencer):
    with suppress(OSError):
        while data := source.recv(2**16):
            if not silencer.is_set():
                destination.sendall(data)
    if not silencer.is_set():
        with suppress(OSError):
            destination.shutdown(socket.SHUT_RDWR)


def administer(url):
    """A direct connection to Postgres, which commits each statement."""
    import psycopg

    plain = sqlalchemy.make_url(url).set(drivername="postgresql")
    return psycopg.connect(plain.render_as_string(hide_password=False), autocommit=True)


def changed_url(url, **parts):
    return sqlalchemy.make_url(url).set(**parts).render_as_string(hide_password=False)


@contextmanager
def relayed_postgres(url):
    """A relay to this database, with the `url` that goes through it."""
    with administer(url) as direct:
        host, port, user = direct.info.host, direct.info.port, direct.info.user
    target = f"{host}/.s.PGSQL.{port}" if host.startswith("/") else (host, port)
    with closing(Relay(target)) as relay:
        relay.url = changed_url(url, host="127.0.0.1", port=relay.port, username=user, query={})
        yield relay
