<launch>
  <executable cmd="stand-in included $(for-var name) $(var given)"/>
</launch>
