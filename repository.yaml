# Makes this repository one that Home Assistant's app store can add.
name: sicp2mqtt
maintainer: The sicp2mqtt project
