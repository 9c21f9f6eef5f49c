<?xml version="1.0"?>
<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet" xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">
<Worksheet ss:Name="Sheet"><Table>
<Row><Cell><Data ss:Type="String">Village</Data></Cell><Cell><Data ss:Type="String">x</Data></Cell><Cell><Data ss:Type="String">y</Data></Cell></Row>
<Row><Cell><Data ss:Type="String">Ara</Data></Cell><Cell><Data ss:Type="Number">11</Data></Cell><Cell ss:Formula="=RC[-1]*2"><Data ss:Type="Number">22</Data></Cell></Row>
<Row><Cell><Data ss:Type="String">Bor</Data></Cell><Cell><Data ss:Type="Number">25</Data></Cell></Row>
<Row><Cell><Data ss:Type="String">Cas</Data></Cell><Cell><Data ss:Type="Number">0</Data></Cell><Cell ss:Formula="=1/RC[-1]"><Data ss:Type="Error">#DIV/0!</Data></Cell></Row>
<Row><Cell><Data ss:Type="String">Dol</Data></Cell><Cell ss:Index="3"><Data ss:Type="Number">7</Data></Cell></Row>
</Table></Worksheet>
</Workbook>
