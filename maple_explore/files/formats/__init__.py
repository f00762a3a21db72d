"""The parsers and writers behind `read_graph` and `write_graph`, each loaded when it is needed."""
