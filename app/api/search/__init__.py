"""Routes for collections."""
