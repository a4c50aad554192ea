"""Becomes `custom_components/__init__.py` in the wheel.

Home Assistant has its configuration folder on the path only while it imports this package. A
namespace package would forget that folder afterwards, and with it every other custom integration.
"""

from pkgutil import extend_path

__path__ = extend_path([], __name__)
