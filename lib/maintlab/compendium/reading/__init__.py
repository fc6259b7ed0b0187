"""Reading values, parameter files and tables as people type and save them.

- A value: ``numbers``, then ``lists``.
- A file's cells: ``text`` and ``workbooks``, then ``tables``; ``limits`` bounds them all.
- What the cells mean: ``marks`` and ``units``, then ``arrays`` for a list or a matrix.
- Cases: ``case``, then ``case_tables`` and ``yaml_files``; ``files`` is the way in.
"""
