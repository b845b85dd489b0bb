graph [ reach_km 400 wavelengths 64
  node [ id 0 label "P" regenerators 2 mttf_hours 90000 mttr_hours 4 ]
  node [ id 1 label "Q" regenerators "true" ]
  edge [ source 0 target 1 length_km 80 mttf_hours 40000 mttr_hours 12 srlg [ id 7 ] ]
]
