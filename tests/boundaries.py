"""An import-linter contract: one package reaches another only by what that one declares."""

import grimp
from importlinter import Contract, ContractCheck, fields, output


class DeclaredNames(Contract):
    packages = fields.ListField(subfield=fields.StringField())

    def check(self, graph, verbose):
        # The linter's own graph leaves out the imports that only type checkers see.
        graph = grimp.build_graph(*self.session_options["root_packages"])
        broken = [
            f"{importer} -> {imported}"
            for importer in sorted(graph.modules)
            for imported in sorted(graph.find_modules_directly_imported_by(importer))
            if (home := self._package(imported)) != self._package(importer)
            and imported not in (home, f"{home}.internal")
        ]
        return ContractCheck(kept=not broken, metadata={"broken": broken})

    def render_broken_contract(self, check):
        for line in check.metadata["broken"]:
            output.print_error(f"{line}: import it from that package, or from its internal.py")

    def _package(self, module):
        return max((p for p in self.packages if f"{module}.".startswith(f"{p}.")), key=len)
