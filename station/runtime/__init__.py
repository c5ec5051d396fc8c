"""What any service needs, and no gauging: workers, calls between processes, and shipped files."""
