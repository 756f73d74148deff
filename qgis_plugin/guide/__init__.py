"""The guided dialog: from a trajectory or a layer to a map, in six steps."""
