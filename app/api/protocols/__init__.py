"""Other services' protocols, so that their clients can call this one."""
