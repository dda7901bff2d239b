"""The app in the browser. It only edits and runs ordinary study folders."""
