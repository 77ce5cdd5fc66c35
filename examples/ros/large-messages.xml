<?xml version="1.0" encoding="UTF-8"?>
<!--
  A Fast DDS profile whose shared memory holds several camera images.
  Name it in FASTRTPS_DEFAULT_PROFILES_FILE.
-->
<dds>
  <profiles>
    <transport_descriptors>
      <transport_descriptor>
        <transport_id>large_segment</transport_id>
        <type>SHM</type>
        <segment_size>16777216</segment_size>
      </transport_descriptor>
    </transport_descriptors>
    <participant profile_name="large_messages" is_default_profile="true">
      <rtps>
        <userTransports>
          <transport_id>large_segment</transport_id>
        </userTransports>
      </rtps>
    </participant>
  </profiles>
</dds>
