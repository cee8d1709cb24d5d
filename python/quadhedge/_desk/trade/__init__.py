"""The hedge of one option."""
