"""The HTTP interface: one router and its schemas per resource."""
