"""The address of a web service, which the user only needs to see when it has moved."""

from __future__ import annotations

from ..algorithms.downloads import remember_address, service_address
from ..language import tr
from .draft import Draft
from .fields import TextField


class AddressField(TextField):
    def __init__(self, service: str) -> None:
        super().__init__("", str, hint=tr("Change it only if the service has moved."))
        self._service = service

    def load(self, draft: Draft) -> None:
        self.put(service_address(self._service))

    def store(self, draft: Draft) -> None:
        pass

    def remembered(self) -> str:
        """An empty field goes back to the usual address."""
        if self.is_changed:
            remember_address(self._service, self.text)
        return service_address(self._service)
