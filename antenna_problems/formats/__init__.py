"""Readers and writers of users' files, one format a file."""
