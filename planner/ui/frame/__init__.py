"""What is around every page: the server, the navigation and the visitor."""
