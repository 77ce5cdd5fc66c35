<launch>
  <arg name="count" default="2"/>
  <bool_arg name="sim" default="True" description="Whether to simulate"/>
  <log_debug message="a"/>
  <log_info message="b"/>
  <log_warning message="c"/>
  <log_error message="d"/>
  <log level="notset" message="e"/>
  <log level="critical" message="f"/>

  <executable cmd="stand-in $(path-join a b.txt) $(path-join a/ '$(var count) x' c/) $(path-join a /root b)"/>
  <executable cmd="stand-in $(path-join . a ./b//c ../d) $(path-join .) $(path-join //host a) $(path-join ///a /)"/>
  <executable cmd="stand-in $(path-join $(find-pkg-share robot) config $(var sim).yaml)"/>
  <executable cmd="stand-in $(string-join - a $(var count) 'b c') $(string-join ', ' alone)"/>

  <for len="$(var count)" name="i">
    <for len="$(index i)" name="j">
      <executable cmd="stand-in inner $(index i) $(index j) $(for-var i)"/>
    </for>
    <let name="last" value="$(index i)"/>
    <for len="1" name="i"><executable cmd="stand-in shadowed $(index i)"/></for>
    <executable cmd="stand-in outer $(index i)"/>
  </for>
  <for len="0" name="i"><executable cmd="stand-in never"/></for>
  <for len="1" name="i" unless="$(var sim)"><executable cmd="stand-in never"/></for>
  <executable cmd="stand-in last $(var last)"/>

  <for_each values="{name: a, id: 010, gain: 1.50}; {name: 'b c', id: yes, gain: [1, x], more: ~}; {name: {k: v}, id: 1e3, gain: 1.0e-7};">
    <executable cmd="stand-in $(for-var name) $(for-var id) $(for-var gain) $(for-var more none)"/>
  </for_each>
  <for_each values="{name: first}; ~; {name: &quot;it's&quot;, list: [&quot;it's&quot;, 'a\\\\b']}">
    <executable cmd="stand-in $(for-var name) $(for-var list none)"/>
    <include file="$(dirname)/parts/round.launch.xml">
      <let name="given" value="let"/>
      <arg name="given" value="arg"/>
    </include>
  </for_each>
  <for_each values=""><executable cmd="stand-in never"/></for_each>

  <lifecycle_node pkg="robot" exec="driver" name="managed" namespace="ns" autostart="false" args="a">
    <param name="rate" value="5"/>
    <remap from="a" to="b"/>
  </lifecycle_node>
  <set_parameter name="gain" value="2.5"/>
  <executable cmd="stand-in $(param gain) $(param absent none)"/>

  <group>
    <set_env name="LT_OLD" value="old"/>
    <rep_env>
      <env name="PATH" value="$(env PATH)"/>
      <env name="LT_NEW" value="$(env LT_OLD)"/>
    </rep_env>
    <executable cmd="stand-in replaced"/>
  </group>
</launch>
