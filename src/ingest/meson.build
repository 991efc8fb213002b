foreach folder : ['bytes', 'layouts', 'merging']
  subdir(folder)
endforeach
