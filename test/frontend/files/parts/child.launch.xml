<launch>
  <arg name="given"/>
  <arg name="derived" default="default of $(var given)"/>
  <executable cmd="stand-in $(var given) $(var derived)"/>
</launch>
