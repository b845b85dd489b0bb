Creator "the tests"
graph [
  label "Zoo"
  node [ id 0 label "Z&#252;rich" Longitude 8.54 Latitude 47.37 Country "CH" ]
  node [ id 1 label "Bern &amp; Thun" Longitude 7.45 Latitude 46.95 ]
  node [ id 2 label "None" ]
  node [ id 3 label "None" ]
  # Parallel edges, although the graph does not say `multigraph 1`.
  edge [ source 0 target 1 ]
  edge [ source 1 target 0 ]
  edge [ source 1 target 2 id "e2" ]
  edge [ source 2 target 2 ]
  edge [ source 3 target 0 graphics [ Line [ point [ x 1 y 2 ] ] ] ]
]
