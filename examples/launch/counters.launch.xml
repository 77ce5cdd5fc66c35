<launch>
  <arg name="count" default="2" description="How many counters to start"/>
  <for len="$(var count)" name="i">
    <include file="counter.launch.yaml">
      <arg name="label" value="robot$(index i)"/>
    </include>
  </for>
</launch>
