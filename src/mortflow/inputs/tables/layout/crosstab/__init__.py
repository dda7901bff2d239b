"""Works out the `cells:` of a published cross-table, from where its ages and numbers stand.

The ages are taken to run down. A table whose ages run across is turned first.
"""
