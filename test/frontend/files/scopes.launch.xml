<launch>
  <arg name="mode" default="sim" description="Where it runs">
    <choice value="sim"/>
    <choice value="real"/>
  </arg>
  <let name="a" value="outer"/>
  <set_env name="LT_A" value="outer"/>
  <group>
    <let name="a" value="inner"/>
    <append_env name="LT_A" value="after"/>
    <append_env name="LT_A" value="before" prepend="yes" separator="+"/>
    <executable cmd="stand-in $(var a)">
      <env name="LT_$(var mode)" value="own"/>
    </executable>
  </group>
  <executable cmd="stand-in $(var a)"/>
  <group scoped="off">
    <let name="a" value="unscoped"/>
    <set_env name="LT_B" value="b"/>
    <unset_env name="LT_A"/>
  </group>
  <executable cmd="stand-in $(var a)" if="$(equals $(var mode) sim)"/>
  <executable cmd="stand-in never" unless="True"/>
  <group forwarding="false">
    <keep name="kept" value="$(var a)"/>
    <executable cmd="stand-in $(var kept) $(var a gone)"/>
  </group>
  <group>
    <reset_env/>
    <reset>
      <keep name="b" value="$(var mode)"/>
    </reset>
    <executable cmd="stand-in $(var b) $(var mode gone)"/>
  </group>
  <group>
    <include file="$(dirname)/parts/child.launch.xml">
      <arg name="given" value="first"/>
      <arg name="derived" value="$(var given)!"/>
    </include>
  </group>
  <let name="here" value="$(var derived none)"/>
  <include file="$(find-pkg-share robot)/../../../parts/child.launch.xml">
    <arg name="given" value="second"/>
  </include>
  <include file="$(find-pkg-share robot)/../../../parts/child.launch.xml">
    <arg name="given" value="third"/>
  </include>
  <executable cmd="stand-in $(var here) $(var given) $(var derived)"/>
</launch>
