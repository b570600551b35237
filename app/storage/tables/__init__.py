"""The schema, one module an area. A test checks that the migrations build exactly this."""
