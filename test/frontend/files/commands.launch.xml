<?xml version="1.0"?>
<launch>
  <arg name="word" default="two words"/>
  <arg name="empty" default=""/>
  <executable cmd="stand-in plain 'single quoted' &quot;double quoted&quot; a\\ b ''"/>
  <executable cmd="stand-in $(var word) pre$(var word)post $(var empty) $(var word)$(var word)"/>
  <executable cmd="stand-in \$(not-a-substitution) $HOME 100$ back\\\\slash"/>
  <executable cmd="stand-in $(var word) $(eval '6 * 7')" shell="true"/>
  <executable cmd="stand-in prefixed" launch-prefix="env 'FROM_PREFIX=a b'"/>
  <executable cmd="stand-in elsewhere" cwd="/" output="log" sigterm_timeout="2" sigkill_timeout="2.5" respawn="false" respawn_delay="1" respawn_max_retries="3"/>
  <executable cmd="stand-in
      on   two lines"/>
  <node pkg="robot" exec="driver" args=""/>
  <node pkg="robot" exec="driver" args="--rate $(var word) -v" ros_args="--log-level debug" exec_name="motor"/>
  <executable cmd="stand-in
    $(eval &quot;'a/b'.split('/')[1] if 'wo' in '$(var word)' else 'no'&quot;) $(eval 'floor(pi) / 2') $(eval '\'$(var word)\' == \'x\'')
    $(eval 'os.path.basename(&quot;/a/b&quot;)' 'os, sys')"/>
  <executable cmd="stand-in $(var missing fallback) $(var missing '') $(env UNSET_VARIABLE 'a default') $(var $(var missing word))"/>
  <executable cmd="stand-in $(not true) $(and 1 True) $(or 0 false) $(equals 1 1.0) $(not-equals a b) $(if true yes no) x$(if false yes)"/>
  <executable cmd="stand-in $(find-pkg-share robot) $(find-pkg-prefix robot) $(exec-in-pkg driver robot) $(find-exec stand-in) $(dirname) $(filename)"/>
  <executable cmd="stand-in $(command 'printf %s-%s a b') $(command 'sh -c &quot;echo e >&amp;2&quot;' capture) $(file-content $(dirname)/parts/word.txt) $(equals $(anon a) $(anon a))"/>
</launch>
