<launch>
  <arg name="n" default="3"/>
  <arg name="flag" default="off"/>
  <node pkg="robot" exec="driver" name="literals">
    <param name="int" value="010"/>
    <param name="hex" value="0x1F"/>
    <param name="sexagesimal" value="1:30"/>
    <param name="float" value="50.0"/>
    <param name="exponent" value="5.0e-06"/>
    <param name="no_point" value="1e5"/>
    <param name="yes" value="Yes"/>
    <param name="letter" value="y"/>
    <param name="quoted" value="'1'"/>
    <param name="empty" value=""/>
    <param name="comment" value="a #b"/>
    <param name="not_yaml" value="[unclosed"/>
    <param name="colon" value=":"/>
    <param name="bang" value="!= 3"/>
    <param name="glob" value="*.bag"/>
    <param name="ints" value="[1, 2]"/>
    <param name="floats" value="[1., 2.5]"/>
    <param name="bools" value="[on, false]"/>
    <param name="strings" value="[a, '2', b c, x::Y]"/>
    <param name="separated" value="1, 2, 3" value-sep=", "/>
    <param name="separated_text" value="a;'1'" value-sep=";"/>
  </node>
  <node pkg="robot" exec="driver" name="typed" namespace="ns">
    <param name="str" value="1" type="str"/>
    <param name="float" value="1" type="float"/>
    <param name="bool" value="1" type="bool"/>
    <param name="int" value="010" type="int"/>
    <param name="yaml" value="1.5" type="yaml"/>
    <param name="floats" value="1,2" value-sep="," type="list_of_float"/>
    <param name="strings" value="1,$(var n)" value-sep="," type="list_of_str"/>
    <param name="late_str" value="$(var n)" type="str"/>
    <param name="late_float" value="$(var n)" type="float"/>
    <param name="late" value="$(var flag)"/>
    <param name="late_joined" value="$(var n).5"/>
    <param name="late_exponent" value="$(var n)e-2"/>
    <param name="exponents" value="[1e-3, 2E+3]"/>
    <param name="late_quoted" value="'$(var n)'"/>
    <param name="late_items" value="[$(var n), 4]"/>
    <param name="outer_$(var n)">
      <param name="inner">
        <param name="leaf" value="1"/>
      </param>
    </param>
  </node>
  <group>
    <push_ros_namespace namespace="fleet"/>
    <push-ros-namespace namespace="r$(var n)"/>
    <set_parameter name="use_sim_time" value="true"/>
    <set_parameter name="gain" value="$(var n).0"/>
    <set_parameters_from_file filename="$(dirname)/parts/plain.yaml"/>
    <set_remap from="tf" to="/tf"/>
    <node pkg="robot" exec="driver" name="relative" namespace="arm">
      <param from="$(dirname)/parts/plain.yaml"/>
      <param from="$(dirname)/parts/templated.yaml" allow_substs="true"/>
      <param name="copy" value="$(param gain)"/>
      <remap from="in" to="$(param absent out)"/>
    </node>
    <node pkg="robot" exec="driver" namespace="/absolute"/>
  </group>
  <node exec="stand-in" namespace=""/>
  <set_parameter name="outer" value="1"/>
  <group>
    <group>
      <set_parameter name="escapes" value="2.0"/>
      <set_remap from="stays" to="inside"/>
    </group>
  </group>
  <group forwarding="false">
    <set_parameter name="stays" value="3"/>
  </group>
  <node exec="stand-in"/>
</launch>
