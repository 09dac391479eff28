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

  <artifactId>jarstate-gradle-plugin</artifactId>
  <description>Runs jarstate on a Gradle project's classes or dependencies</description>

  <properties>
    <!-- Gradle's API brings annotation processors that this plugin has no use for. -->
    <maven.compiler.proc>none</maven.compiler.proc>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.jarstate</groupId>
      <artifactId>jarstate-runner</artifactId>
      <version>${project.version}</version>
    </dependency>
    <!-- Use only what Gradle 4.4.1 has too: the tests run the plugin there. -->
    <dependency>
      <groupId>dev.gradleplugins</groupId>
      <artifactId>gradle-api</artifactId>
      <version>8.11.1</version>
      <scope>provided</scope>
    </dependency>
  </dependencies>
</project>
