#!/usr/bin/env python3
"""imports.py [FOLDER]: fails if source files, or the folders of src/, import each other in a cycle.

A name is followed through re-exports to the file that defines it. Tests are left out.
"""

import graphlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path

Module = tuple[str, ...]


def paths(tree: str) -> Iterator[Module]:
    """The paths in the text of a `use`, with its braces multiplied out."""
    stack: list[Module] = [()]
    path: Module = ()
    for token in re.findall(r"\w+|[*{},]", re.sub(r" as \w+", "", tree)) + [","]:
        if token == "{":
            stack.append(stack[-1] + path)
        elif token not in ",}":
            path += (token,)
            continue
        elif path:
            yield stack[-1] + path
        if token == "}":
            stack.pop()
        path = ()


class Crate:
    def __init__(self, folder: Path) -> None:
        self.texts: dict[Module, str] = {}
        for file in folder.rglob("*.rs"):
            parts = file.relative_to(folder).with_suffix("").parts
            if "tests" not in parts and parts != ("main",):
                text = re.split(r"#\[cfg\(test\)\]\nmod \w+ \{", file.read_text())[0]
                module = parts[:-1] if parts[-1] in ("mod", "lib") else parts
                self.texts[module] = re.sub(r"//.*", "", text)

    def absolute(self, module: Module, path: Module) -> Module | None:
        if path[0] == "crate":
            return path[1:]
        if path[0] != "super":
            return module + path if module + path[:1] in self.texts else None
        while path[0] == "super":
            module, path = module[:-1], path[1:]
        return module + path

    def uses(self, module: Module) -> Iterator[Module]:
        for tree in re.findall(r"(?m)^ *(?:pub\S* )?use ([^;]+);", self.texts[module]):
            yield from filter(None, (self.absolute(module, path) for path in paths(tree)))

    def home(self, path: Module) -> Module:
        """The file that defines what an absolute path names."""
        size = max(n for n in range(len(path) + 1) if path[:n] in self.texts)
        module, name = path[:size], path[size : size + 1]
        for used in self.uses(module) if name and name != ("self",) else []:
            if used[-1:] == name:
                return self.home(used)
            item = rf"\b(struct|enum|type|trait|fn|const) {re.escape(name[0])}\b"
            if used[-1] == "*" and re.search(item, self.texts.get(used[:-1], "")):
                return used[:-1]
        return module

    def imports(self, module: Module) -> set[Module]:
        inline = re.findall(r"(?<![\w:])[a-z_]+(?:::\w+)+\b(?!::)", self.texts[module])
        named = (self.absolute(module, tuple(path.split("::"))) for path in inline)
        return {self.home(path) for path in [*self.uses(module), *filter(None, named)]} - {module}


def main() -> int:
    crate = Crate(Path(sys.argv[1] if sys.argv[1:] else "src"))
    files = {module: crate.imports(module) for module in crate.texts if module}
    folders: dict[Module, set[Module]] = {}
    for module, imported in files.items():
        folders.setdefault(module[:1], set()).update({one[:1] for one in imported} - {module[:1]})
    for graph in (files, folders):
        try:
            graphlib.TopologicalSorter(graph).prepare()
        except graphlib.CycleError as error:
            print("an import cycle:", " <- ".join("::".join(one) for one in error.args[1]))
            return 1
    print(f"no import cycle among {len(files)} files")
    return 0


if __name__ == "__main__":
    sys.exit(main())
