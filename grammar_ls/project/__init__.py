"""Files by id, open buffers over the disk, and who imports whom. No later layer reads files."""
