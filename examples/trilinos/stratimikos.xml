<ParameterList>
  <Parameter name="Linear Solver Type" type="string" value="Pyknos Belos"/>
  <Parameter name="Preconditioner Type" type="string" value="Pyknos MueLu"/>
  <ParameterList name="Linear Solver Types">
    <ParameterList name="Pyknos Belos">
      <Parameter name="Solver Type" type="string" value="Pseudo Block CG"/>
    </ParameterList>
  </ParameterList>
  <ParameterList name="Preconditioner Types">
    <ParameterList name="Pyknos MueLu">
      <Parameter name="verbosity" type="string" value="none"/>
      <Parameter name="smoother: type" type="string" value="CHEBYSHEV"/>
      <Parameter name="coarse: type" type="string" value="CHEBYSHEV"/>
      <ParameterList name="Pyknos">
        <Parameter name="print" type="bool" value="true"/>
      </ParameterList>
    </ParameterList>
  </ParameterList>
</ParameterList>
