<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-vnsession">
    <comment>Vertex Nominator session</comment>
    <icon name="vertex-nominator"/>
    <glob pattern="*.vnsession"/>
  </mime-type>
</mime-info>
