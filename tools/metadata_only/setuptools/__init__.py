"""Stands in for setuptools while pip downloads the host's source.

pip asks a source package's build backend for its name and version. The host's setup.py answers only after it has
compiled a library that ftsat does not need, so build_meta answers from the package's PKG-INFO.
"""
