<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.jarstate</groupId>
    <artifactId>jarstate-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>jarstate-examples</artifactId>
  <name>jarstate examples</name>
  <description>Pairs of programs: one that jarstate proves correct, and one that it rejects</description>

  <properties>
    <maven.install.skip>true</maven.install.skip>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.jarstate</groupId>
      <artifactId>jarstate-annotations</artifactId>
      <version>${project.version}</version>
      <scope>provided</scope>
    </dependency>
  </dependencies>

  <build>
    <resources>
      <!-- A protocol lies beside its class, in the source tree and in the jar. -->
      <resource>
        <directory>src/main/java</directory>
        <includes>
          <include>**/*.protocol</include>
        </includes>
      </resource>
    </resources>
  </build>
</project>
