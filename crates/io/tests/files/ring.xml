<?xml version="1.0" encoding="UTF-8"?>
<network xmlns="http://sndlib.zib.de/network" version="1.0">
 <meta><unit>MBITPERSEC</unit></meta>
 <networkStructure>
  <nodes coordinatesType="geographical">
   <node id="Oslo"><coordinates><x>10.75</x><y>59.91</y></coordinates></node>
   <node id="Bergen"><coordinates><x>5.32</x><y>60.39</y></coordinates></node>
   <node id="Bodø"><coordinates><x>14.4</x><y>67.28</y></coordinates></node>
   <node id="Hamar"><coordinates><x>11.07</x><y>60.79</y></coordinates></node>
  </nodes>
  <links>
   <link id="L1"><source>Oslo</source><target>Bergen</target></link>
   <link id="L2"><source>Bergen</source><target>Bodø</target></link>
   <link id="L3"><source>Bodø</source><target>Hamar</target></link>
   <link id="L4"><source>Hamar</source><target>Oslo</target></link>
  </links>
 </networkStructure>
 <demands>
  <demand id="D1">
   <source>Oslo</source><target>Bodø</target><demandValue>250000.0</demandValue>
   <admissiblePaths><admissiblePath id="P0"><linkId>L1</linkId><linkId>L2</linkId></admissiblePath></admissiblePaths>
  </demand>
  <demand id="D2">
   <source>Hamar</source><target>Bergen</target><demandValue>100000.0</demandValue><maxPathLength>3</maxPathLength>
  </demand>
 </demands>
</network>
