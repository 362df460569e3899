"""The words that the reader knows, and no logic. Each table gives, by language, the spellings of each meaning."""

Words = dict[str, dict[str, str]]


def spellings(table: Words) -> dict[str, list[str]]:
    """By meaning, in all languages together. A table separates spellings with a bar."""
    found: dict[str, list[str]] = {}
    for words in table.values():
        for meaning, written in words.items():
            found.setdefault(meaning, []).extend(written.split("|"))
    return found
